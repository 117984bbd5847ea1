"""The problem and its geometry: numbers, orientations, the A-distance and the polygon P."""
