"""What every compiled kernel is built from: the compiler options, its cache, pointers and vector maths."""
