/* For clang-without-avx512: loops in place of the intrinsics that have no portable form in LLVM. */
#include_next <immintrin.h>
#include <stdint.h>
#include <string.h>

typedef union { __m512i all; uint16_t u16[32]; int32_t i32[16]; float f32[16]; } lanes512;

static inline __m512i portable_gather(__m512i index, const void *table, int scale) {
    lanes512 cells = {index};
    for (int i = 0; i < 16; i++) memcpy(cells.i32 + i, (const char *)table + scale * cells.i32[i], 4);
    return cells.all;
}

static inline __m512i portable_permute(__m512i low, __m512i index, __m512i high, int bits) {
    lanes512 both[2] = {{low}, {high}}, at = {index}, cells;
    for (int i = 0; i < 512 / bits; i++) {
        if (bits == 16) cells.u16[i] = both[at.u16[i] >> 5 & 1].u16[at.u16[i] & 31];
        else cells.i32[i] = both[at.i32[i] >> 4 & 1].i32[at.i32[i] & 15];
    }
    return cells.all;
}

static inline __m512i portable_pack(__m512i a, __m512i b) {
    lanes512 both[2] = {{a}, {b}}, cells;
    for (int i = 0; i < 32; i++) {
        int32_t value = both[i >> 2 & 1].i32[i / 8 * 4 + i % 4];
        cells.u16[i] = value < 0 ? 0 : value > UINT16_MAX ? UINT16_MAX : value;
    }
    return cells.all;
}

static inline __m512i portable_high_product(__m512i a, __m512i b) {
    lanes512 cells = {a}, others = {b};
    for (int i = 0; i < 32; i++) cells.u16[i] = (int16_t)cells.u16[i] * (int16_t)others.u16[i] >> 16;
    return cells.all;
}

static inline __m512i portable_truncate(__m512 a) {
    lanes512 cells = {_mm512_castps_si512(a)};
    for (int i = 0; i < 16; i++) cells.i32[i] = _mm_cvttss_si32(_mm_set_ss(cells.f32[i]));
    return cells.all;
}

#undef _mm512_i32gather_epi32
#undef _mm512_i32gather_ps
#define _mm512_i32gather_epi32 portable_gather
#define _mm512_i32gather_ps(...) _mm512_castsi512_ps(portable_gather(__VA_ARGS__))
#define _mm512_permutex2var_epi16(...) portable_permute(__VA_ARGS__, 16)
#define _mm512_permutex2var_epi32(...) portable_permute(__VA_ARGS__, 32)
#define _mm512_packus_epi32 portable_pack
#define _mm512_mulhi_epi16 portable_high_product
#define _mm512_cvttps_epi32 portable_truncate
