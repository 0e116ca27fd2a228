# The primitives of vector.h that the beams use. It documents them.

cdef extern from "vector.h" nogil:
    ctypedef struct fvec:
        pass
    ctypedef struct svec:
        pass
    ctypedef struct vec:
        pass
    enum: FLANES, SLANES

    fvec fload(const float* source)
    void fstore(float* target, fvec a)
    fvec fsplat(float x)
    fvec fsum(fvec a, fvec b)
    fvec fdiff(fvec a, fvec b)
    fvec fprod(fvec a, fvec b)
    fvec fgreatest(fvec a, fvec b)
    fvec fleast(fvec a, fvec b)
    fvec fif_greater(fvec a, fvec b, fvec x)
    fvec flookup(const float* table, const int32_t* indices)
    fvec freverse(fvec a)
    fvec frunning_max(fvec a)
    fvec flast(fvec a)
    unsigned fless_bits(fvec a, fvec b)
    void fstore_twins(uint32_t* target, fvec a)
    vec fwhole(fvec a)

    vec vsplat(uint32_t x)
    vec vadd(vec a, vec b)
    int32_t vtotal(vec a)

    svec sload(const int16_t* source)
    void sstore(int16_t* target, svec a)
    svec ssplat(int16_t x)
    svec stwin(const uint32_t* source)
    svec ssum(svec a, svec b)
    svec sdiff(svec a, svec b)
    svec sexcess(svec a, svec b)
    svec sprod(svec a, svec b)
    svec sscaled(svec a, svec b)
    svec sgreatest(svec a, svec b)
    svec sleast(svec a, svec b)
    svec sif_greater(svec a, svec b, svec x)
    unsigned sless_bits(svec a, svec b)

    int lowest_bit(unsigned bits)


cdef unsigned char[::1] aligned_bytes(Py_ssize_t size):
    """Zeros, at an address that suits vectors."""
    cdef unsigned char[::1] memory = np.zeros(size + 64, dtype=np.uint8)
    return memory[64 - <size_t>&memory[0] % 64:]
