// A matrix is divided by its last entry, even when that is 0.
multmatrix([[1], [], [], [0, 0, 0, 0]]) cube();
