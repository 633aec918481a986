//! STL and PLY files, through the program.
