// CUDA 13 dropped this header, which clang's CUDA support still includes.
