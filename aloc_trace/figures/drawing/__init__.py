"""From a scene, in the coordinates of the problem, to a sheet of ink, in points on paper."""
