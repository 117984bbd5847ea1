"""What is drawn: a module for each view, and the layers that the plane is made of."""
