"""Asks the processor and the operating system which instruction sets may be used."""

cdef extern from *:
    """
    #if defined(BRILS_X86) && defined(_MSC_VER)
    #include <intrin.h>
    static unsigned cpuid(unsigned leaf, int reg) {
        int regs[4];
        __cpuidex(regs, (int)leaf, 0);
        return regs[reg];
    }
    static unsigned saved_registers(void) { return (unsigned)_xgetbv(0); }
    #elif defined(BRILS_X86)
    static unsigned cpuid(unsigned leaf, int reg) {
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
    static unsigned cpuid(unsigned leaf, int reg) { return 0; }
    static unsigned saved_registers(void) { return 0; }
    #endif

    /* macOS starts to save a thread's AVX-512 registers when it first uses them, so XGETBV does
       not show them. Before Darwin 21.3, a signal could spoil the mask registers. */
    #if defined(BRILS_X86) && defined(__APPLE__)
    #include <stdio.h>
    int sysctlbyname(const char*, void*, size_t*, void*, size_t);
    static int saves_zmm_on_demand(void) {
        char release[64] = "";
        int offered = 0, major = 0, minor = 0;
        size_t size = sizeof offered, length = sizeof release - 1;
        if (sysctlbyname("hw.optional.avx512f", &offered, &size, NULL, 0)) return 0;
        if (sysctlbyname("kern.osrelease", release, &length, NULL, 0)) return 0;
        sscanf(release, "%d.%d", &major, &minor);
        return offered && (major > 21 || (major == 21 && minor >= 3));
    }
    #else
    static int saves_zmm_on_demand(void) { return 0; }
    #endif
    """
    unsigned cpuid(unsigned leaf, int reg)
    unsigned saved_registers()
    bint saves_zmm_on_demand()

cdef enum:
    EAX, EBX, ECX

# All that a compiler may use in each build: MSVC's /arch allows the levels x86-64-v3 and v4.
# A feature is a leaf of CPUID, a register and a bit.
NEEDS = {
    "avx2": {
        "fma": (1, ECX, 12),
        "movbe": (1, ECX, 22),
        "popcnt": (1, ECX, 23),
        "avx": (1, ECX, 28),
        "f16c": (1, ECX, 29),
        "bmi1": (7, EBX, 3),
        "avx2": (7, EBX, 5),
        "bmi2": (7, EBX, 8),
        "lzcnt": (0x80000001, ECX, 5),
    },
    "avx512": {
        "avx512f": (7, EBX, 16),
        "avx512dq": (7, EBX, 17),
        "avx512cd": (7, EBX, 28),
        "avx512bw": (7, EBX, 30),
        "avx512vl": (7, EBX, 31),
    },
}
STATES = {"avx2": 0x06, "avx512": 0xE6}  # what the system must save on a context switch


cdef bint has(unsigned leaf, int reg, int bit) noexcept:
    """The first leaf of each range, basic and extended, tells the last."""
    return cpuid(leaf & 0x80000000U, EAX) >= leaf and cpuid(leaf, reg) >> bit & 1


def instruction_sets():
    """Those that can run here, fastest first."""
    features = set()
    for needs in NEEDS.values():
        for name, (leaf, reg, bit) in needs.items():
            if has(leaf, reg, bit):
                features.add(name)
    saved = saved_registers() if has(1, ECX, 27) else 0  # without OSXSAVE, XGETBV faults
    return allowed_by(features, STATES["avx512"] if saves_zmm_on_demand() else saved)


def allowed_by(features, saved):
    """Each instruction set needs the one before it too."""
    found = ["baseline"]
    for simd, needs in NEEDS.items():
        if needs.keys() - features or STATES[simd] & ~saved:
            break
        found.insert(0, simd)
    return found
