module relief() surface("heights.dat");
