//! glTF files, through the program.
