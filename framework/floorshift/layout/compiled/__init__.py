"""What all kernels are made with."""
