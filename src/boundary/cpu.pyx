"""Asks the processor and the operating system which instruction sets may be used."""

cdef extern from *:
    """
    #if defined(BRILS_X86) && defined(_MSC_VER)
    #include <intrin.h>
    static unsigned cpuid(int leaf, int reg) {
        int regs[4];
        __cpuidex(regs, leaf, 0);
        return regs[reg];
    }
    static unsigned saved_registers(void) { return (unsigned)_xgetbv(0); }
    #elif defined(BRILS_X86)
    static unsigned cpuid(int leaf, int reg) {
        unsigned r[4];
        __asm__("cpuid" : "=a"(r[0]), "=b"(r[1]), "=c"(r[2]), "=d"(r[3]) : "a"(leaf), "c"(0));
        return r[reg];
    }
    static unsigned saved_registers(void) {
        unsigned low, high;
        __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
        return low;
    }
    #else
    static unsigned cpuid(int leaf, int reg) { return 0; }
    static unsigned saved_registers(void) { return 0; }
    #endif
    """
    unsigned cpuid(int leaf, int reg)
    unsigned saved_registers()

cdef enum:
    EAX, EBX, ECX

cdef unsigned OSXSAVE_AND_AVX = 1 << 27 | 1 << 28  # leaf 1, ECX
cdef unsigned AVX2 = 1 << 5  # leaf 7, EBX
cdef unsigned AVX512_F_AND_BW = 1 << 16 | 1 << 30  # leaf 7, EBX
cdef unsigned YMM_STATE = 0x06, ZMM_STATE = 0xE6  # what the system saves on a context switch


cdef inline bint has(unsigned flags, unsigned wanted) noexcept:
    return flags & wanted == wanted


def instruction_sets():
    """Those that can run here, fastest first."""
    found = ["baseline"]
    if cpuid(0, EAX) >= 7 and has(cpuid(1, ECX), OSXSAVE_AND_AVX):
        if has(saved_registers(), YMM_STATE) and has(cpuid(7, EBX), AVX2):
            found.insert(0, "avx2")
            if has(saved_registers(), ZMM_STATE) and has(cpuid(7, EBX), AVX512_F_AND_BW):
                found.insert(0, "avx512")
    return found
