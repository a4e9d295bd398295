module badge() surface("heights.dat");
