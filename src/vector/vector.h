/* The vector primitives: the only code that differs between instruction sets.
 *
 * The build defines LANE_BITS (16, 32 or 64) and at most one of BRILS_AVX512, BRILS_AVX2 and
 * BRILS_PLAIN. With none of them the baseline is used: SSE2, NEON, or else plain C. Plain C has one
 * lane, and so serves scalar code too. With BRILS_REAL that lane is a double, for times that fall
 * between ticks.
 *
 * A `vec` holds LANES values of the unsigned type `lane`. Sums and differences wrap. Comparisons
 * are defined from 0 to LANE_MAX, which leaves out the top bit of 32- and 64-bit lanes because
 * x86 compares those only as signed numbers.
 *
 *   vload(p), vstore(p, a)   memory of any alignment
 *   vsplat(x)                x in every lane
 *   vadd, vsub, vmax, vor    lane by lane
 *   vis_zero(a)              whether all lanes are
 *   vfirst(a), vleast(a)     lane 0, and the least of all
 *   vif_greater(a, b, x)     x where a > b, and 0 elsewhere
 *   vadd_if_greater(sum, a, b, x)
 *                            sum + vif_greater(a, b, x)
 *   vchoose(a, b, x, y)      x where a > b, and y elsewhere
 *   vmin(a, b), vdistance(a, b)
 *                            the lesser, and how far it is from the greater
 *   vrunning_max(a)          in lane i, the largest of lanes 0 to i
 *   vrunning_sum(a)          in lane i, the sum of lanes 0 to i
 *   vmax_before(a), vmax_after(a)
 *                            in lane i, the largest of the lanes before or after it, or else 0
 *   vlast(a)                 the last lane in every lane
 *   vreverse(a)              the lanes in reverse order
 *   vgather(table, rows, columns, stride)
 *                            table[rows[i] + c] into lane i of columns[c * stride], for c < BLOCK
 *   vlookup(table, width, row, column)
 *                            table[row * width + column], of a square table with LOOKUP_PADDING
 *   vadd_priced(sums, price, a)
 *                            sums[i] += price * a[i], in doubles
 *   vadd_product(sums, a, b) sums[i] += a[i] * b[i], in doubles
 *
 * An `fvec` holds FLANES floats, for the beams' guides. Its primitives (fload, fstore, fsplat, fsum,
 * fdiff, fprod, fgreatest, fleast, fif_greater) round as IEEE 754 says, alike on every target.
 *
 *   flookup(table, indices)  table[indices[i]] in lane i
 *   fless_bits(a, b)         bit i is set where a < b in lane i
 *   freverse(a), frunning_max(a), flast(a)
 *                            as for a `vec`. The running maximum takes no negative number
 *   fwhole(a), vtotal(a)     the whole part of floats within 2^21 of zero; the sum of all lanes
 *   fstore_twins(p, a)       the whole part of floats from 0 to 32767, each twice in 32 bits
 *
 * An `svec` holds SLANES signed numbers of 16 bits, for the ranks of a beam in a plain shop.
 *
 *   sload, sstore, ssplat, sgreatest, sleast, sif_greater, sless_bits
 *                            as for floats
 *   stwin(p)                 a number from `fstore_twins` in every lane
 *   ssum(a, b), sdiff(a, b)  which stop at the ends of the range
 *   sexcess(a, b)            a - b, or 0 if that is less. Neither may be negative
 *   sprod(a, b), sscaled(a, b)
 *                            a * b, which wraps; and a * b / 2^16, rounded down
 */
#ifndef BRILS_VECTOR_H
#define BRILS_VECTOR_H

#include <stddef.h>
#include <stdint.h>

#if defined(BRILS_REAL)
typedef double lane;
#define LANE_MAX 4611686018427387904.0 /* 2^62 */
#define BY_WIDTH(w16, w32, w64) w64
#elif LANE_BITS == 16
typedef uint16_t lane;
#define LANE_MAX UINT16_MAX
#define BY_WIDTH(w16, w32, w64) w16
#elif LANE_BITS == 32
typedef uint32_t lane;
#define LANE_MAX INT32_MAX
#define BY_WIDTH(w16, w32, w64) w32
#elif LANE_BITS == 64
typedef uint64_t lane;
#define LANE_MAX INT64_MAX
#define BY_WIDTH(w16, w32, w64) w64
#else
#error "LANE_BITS must be 16, 32 or 64"
#endif

#define LANES ((int)(sizeof(vec) / sizeof(lane)))
#define BLOCK (LANES == 1 ? 1 : 128 / LANE_BITS) /* lanes that one shuffle can mix */

/* Byte shuffles within a block of 128 bits: its last lane everywhere, and its lanes reversed. */
#define LAST_BYTES BY_WIDTH(0x0F0E0F0E0F0E0F0E, 0x0F0E0D0C0F0E0D0C, 0x0F0E0D0C0B0A0908)
#define REVERSE_LOW BY_WIDTH(0x09080B0A0D0C0F0E, 0x0B0A09080F0E0D0C, 0x0F0E0D0C0B0A0908)
#define REVERSE_HIGH (REVERSE_LOW - 0x0808080808080808)

/* A running `op` within each block, given a shift that fills with zeros. RUN goes on across blocks. */
#define RUN_IN_BLOCKS(op, a, shift_bytes)              \
    if (LANE_BITS == 16) a = op(a, shift_bytes(a, 2)); \
    if (LANE_BITS <= 32) a = op(a, shift_bytes(a, 4)); \
    a = op(a, shift_bytes(a, 8))

#define X86_BLOCK(i) _mm_loadu_si128((const __m128i *)(table + rows[(i) * BLOCK]))
#define X86_ZIPS                                                                 \
    static inline vec zip_low(vec a, vec b) { return SIGNED(unpacklo)(a, b); }   \
    static inline vec zip_high(vec a, vec b) { return SIGNED(unpackhi)(a, b); }

#define FLANES ((int)(sizeof(fvec) / sizeof(float)))
#define X86_FLOATS(type, prefix)                                                   \
    typedef type fvec;                                                             \
    static inline fvec fload(const float *p) { return prefix##_loadu_ps(p); }      \
    static inline void fstore(float *p, fvec a) { prefix##_storeu_ps(p, a); }      \
    static inline fvec fsplat(float x) { return prefix##_set1_ps(x); }             \
    static inline fvec fsum(fvec a, fvec b) { return prefix##_add_ps(a, b); }      \
    static inline fvec fdiff(fvec a, fvec b) { return prefix##_sub_ps(a, b); }     \
    static inline fvec fprod(fvec a, fvec b) { return prefix##_mul_ps(a, b); }     \
    static inline fvec fgreatest(fvec a, fvec b) { return prefix##_max_ps(a, b); } \
    static inline fvec fleast(fvec a, fvec b) { return prefix##_min_ps(a, b); }

/* `whole` is an expression for as many 32-bit integers from p as a vector of doubles holds. */
#define X86_DOUBLES(type, prefix, whole)                                          \
    typedef type dvec;                                                            \
    static inline dvec dwiden(const lane *p) { return prefix##_cvtepi32_pd(whole); } \
    static inline dvec dsplat(double x) { return prefix##_set1_pd(x); }           \
    static inline void dadd_product(double *p, dvec a, dvec b) {                  \
        prefix##_storeu_pd(p, prefix##_add_pd(prefix##_loadu_pd(p), prefix##_mul_pd(a, b))); \
    }
#define X86_64_BITS _mm_loadl_epi64((const __m128i *)p)
#define X86_128_BITS _mm_loadu_si128((const __m128i *)p)

#if defined(BRILS_AVX512) /* ------------------------------------------------------------------ */

#include <immintrin.h>
typedef __m512i vec;
#define SIGNED(op) BY_WIDTH(_mm512_##op##_epi16, _mm512_##op##_epi32, _mm512_##op##_epi64)

static inline vec vload(const lane *p) { return _mm512_loadu_si512(p); }
static inline void vstore(lane *p, vec a) { _mm512_storeu_si512(p, a); }
static inline vec vsplat(lane x) { return SIGNED(set1)(x); }
static inline vec vadd(vec a, vec b) { return SIGNED(add)(a, b); }
static inline vec vsub(vec a, vec b) { return SIGNED(sub)(a, b); }
static inline vec vor(vec a, vec b) { return _mm512_or_si512(a, b); }
static inline int vis_zero(vec a) { return _mm512_test_epi32_mask(a, a) == 0; }
static inline lane vfirst(vec a) { return (lane)_mm_cvtsi128_si64(_mm512_castsi512_si128(a)); }
static inline vec vmax(vec a, vec b) {
    return BY_WIDTH(_mm512_max_epu16, _mm512_max_epi32, _mm512_max_epi64)(a, b);
}
#define GREATER BY_WIDTH(_mm512_cmpgt_epu16_mask, _mm512_cmpgt_epi32_mask, _mm512_cmpgt_epi64_mask)
static inline vec vif_greater(vec a, vec b, vec x) { return SIGNED(maskz_mov)(GREATER(a, b), x); }
static inline vec vadd_if_greater(vec sum, vec a, vec b, vec x) {
    return SIGNED(mask_add)(sum, GREATER(a, b), sum, x);
}
#define HAS_CHOICE
static inline vec vchoose(vec a, vec b, vec x, vec y) { return SIGNED(mask_mov)(y, GREATER(a, b), x); }
static inline vec vmin(vec a, vec b) {
    return BY_WIDTH(_mm512_min_epu16, _mm512_min_epi32, _mm512_min_epi64)(a, b);
}
static inline vec last_in_blocks(vec a) {
    return _mm512_shuffle_epi8(a, _mm512_set1_epi64(LAST_BYTES));
}
static inline vec shift_blocks(vec a) { return _mm512_maskz_shuffle_i64x2(0xFC, a, a, 0x90); }
static inline vec shift_lanes(vec a) { return _mm512_alignr_epi8(a, shift_blocks(a), 16 - LANE_BITS / 8); }
#define RUN(op, a)                                               \
    RUN_IN_BLOCKS(op, a, _mm512_bslli_epi128);                   \
    vec last = last_in_blocks(a), one_back = shift_blocks(last); \
    last = op(last, one_back);                                   \
    a = op(op(a, one_back), _mm512_maskz_shuffle_i64x2(0xF0, last, last, 0x40))
static inline vec vlast(vec a) {
    a = last_in_blocks(a);
    return _mm512_shuffle_i64x2(a, a, 0xFF);
}
static inline vec vreverse(vec a) {
    a = _mm512_shuffle_epi8(a, _mm512_set4_epi64(REVERSE_HIGH, REVERSE_LOW, REVERSE_HIGH, REVERSE_LOW));
    return _mm512_shuffle_i64x2(a, a, 0x1B);
}
static inline vec load_blocks(const lane *table, const int32_t *rows) {
    vec a = _mm512_inserti32x4(_mm512_castsi128_si512(X86_BLOCK(0)), X86_BLOCK(1), 1);
    return _mm512_inserti32x4(_mm512_inserti32x4(a, X86_BLOCK(2), 2), X86_BLOCK(3), 3);
}
X86_ZIPS
#if LANE_BITS < 64
#define HAS_GATHER
static inline vec gather32(const lane *table, int width, vec row, vec column) {
    vec index = _mm512_add_epi32(_mm512_mullo_epi32(row, _mm512_set1_epi32(width)), column);
    return _mm512_and_si512(_mm512_i32gather_epi32(index, table, sizeof(lane)), _mm512_set1_epi32(LANE_MAX));
}
/* A small table is faster to take two vectors at a time, and to shuffle. */
#define SMALL_WIDTH BY_WIDTH(24, 17, 0)
static inline vec lookup_small(const lane *table, int width, vec row, vec column) {
    vec index = vadd(BY_WIDTH(_mm512_mullo_epi16, _mm512_mullo_epi32, )(row, vsplat(width)), column);
    vec found = vsplat(0);
    for (int first = 0; first < width * width; first += 2 * LANES) {
        vec low = vload(table + first), high = vload(table + first + LANES);
        vec part = BY_WIDTH(_mm512_permutex2var_epi16(low, index, high),
                            _mm512_permutex2var_epi32(low, index, high), );
        found = SIGNED(mask_mov)(part, GREATER(vsplat(first), index), found);
    }
    return found;
}
#define ZIP16(half, a) _mm512_unpack##half##_epi16(a, _mm512_setzero_si512())
#define PACK16 _mm512_packus_epi32
#define HAS_DOUBLES
X86_DOUBLES(__m512d, _mm512,
            LANE_BITS == 16 ? _mm256_cvtepu16_epi32(X86_128_BITS) : _mm256_loadu_si256((const __m256i *)p))
#endif
X86_FLOATS(__m512, _mm512)
static inline fvec fif_greater(fvec a, fvec b, fvec x) {
    return _mm512_maskz_mov_ps(_mm512_cmp_ps_mask(a, b, _CMP_GT_OQ), x);
}
static inline fvec flookup(const float *table, const int32_t *indices) {
    return _mm512_i32gather_ps(_mm512_loadu_si512(indices), table, 4);
}
static inline unsigned fless_bits(fvec a, fvec b) { return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ); }

#elif defined(BRILS_AVX2) /* ------------------------------------------------------------------ */

#include <immintrin.h>
typedef __m256i vec;
#define SIGNED(op) BY_WIDTH(_mm256_##op##_epi16, _mm256_##op##_epi32, _mm256_##op##_epi64)

static inline vec vload(const lane *p) { return _mm256_loadu_si256((const vec *)p); }
static inline void vstore(lane *p, vec a) { _mm256_storeu_si256((vec *)p, a); }
static inline vec vsplat(lane x) {
    return BY_WIDTH(_mm256_set1_epi16, _mm256_set1_epi32, _mm256_set1_epi64x)(x);
}
static inline vec vadd(vec a, vec b) { return SIGNED(add)(a, b); }
static inline vec vsub(vec a, vec b) { return SIGNED(sub)(a, b); }
static inline vec vor(vec a, vec b) { return _mm256_or_si256(a, b); }
static inline int vis_zero(vec a) { return _mm256_testz_si256(a, a); }
static inline lane vfirst(vec a) { return (lane)_mm_cvtsi128_si64(_mm256_castsi256_si128(a)); }
static inline vec greater(vec a, vec b) {
    const vec sign = vsplat(BY_WIDTH(0x8000, 0, 0));
    return SIGNED(cmpgt)(_mm256_xor_si256(a, sign), _mm256_xor_si256(b, sign));
}
static inline vec vmax(vec a, vec b) {
    return BY_WIDTH(_mm256_max_epu16(a, b), _mm256_max_epi32(a, b),
                    _mm256_blendv_epi8(b, a, greater(a, b)));
}
static inline vec vif_greater(vec a, vec b, vec x) { return _mm256_and_si256(greater(a, b), x); }
#define HAS_CHOICE
static inline vec vchoose(vec a, vec b, vec x, vec y) { return _mm256_blendv_epi8(y, x, greater(a, b)); }
static inline vec vmin(vec a, vec b) {
    return BY_WIDTH(_mm256_min_epu16(a, b), _mm256_min_epi32(a, b), vchoose(a, b, b, a));
}
static inline vec last_in_blocks(vec a) {
    return _mm256_shuffle_epi8(a, _mm256_set1_epi64x(LAST_BYTES));
}
static inline vec shift_blocks(vec a) { return _mm256_permute2x128_si256(a, a, 0x08); }
#define RUN(op, a)                           \
    RUN_IN_BLOCKS(op, a, _mm256_slli_si256); \
    a = op(a, shift_blocks(last_in_blocks(a)))
/* These cross between the blocks only once, since that is slow. */
static inline vec vmax_before(vec a) {
    RUN_IN_BLOCKS(vmax, a, _mm256_slli_si256);
    return vmax(_mm256_slli_si256(a, LANE_BITS / 8), shift_blocks(last_in_blocks(a)));
}
static inline vec vmax_after(vec a) {
    RUN_IN_BLOCKS(vmax, a, _mm256_srli_si256);
    vec first = _mm256_shuffle_epi8(a, vsplat((lane)0x0706050403020100));
    return vmax(_mm256_srli_si256(a, LANE_BITS / 8), _mm256_permute2x128_si256(first, first, 0x81));
}
static inline vec vlast(vec a) {
    a = last_in_blocks(a);
    return _mm256_permute2x128_si256(a, a, 0x11);
}
static inline vec vreverse(vec a) {
    a = _mm256_shuffle_epi8(a, _mm256_set_epi64x(REVERSE_HIGH, REVERSE_LOW, REVERSE_HIGH, REVERSE_LOW));
    return _mm256_permute2x128_si256(a, a, 0x01);
}
static inline vec load_blocks(const lane *table, const int32_t *rows) {
    return _mm256_inserti128_si256(_mm256_castsi128_si256(X86_BLOCK(0)), X86_BLOCK(1), 1);
}
X86_ZIPS
#if LANE_BITS < 64
#define HAS_GATHER
static inline vec gather32(const lane *table, int width, vec row, vec column) {
    vec index = _mm256_add_epi32(_mm256_mullo_epi32(row, _mm256_set1_epi32(width)), column);
    vec cells = _mm256_i32gather_epi32((const int *)table, index, sizeof(lane));
    return _mm256_and_si256(cells, _mm256_set1_epi32(LANE_MAX));
}
#define ZIP16(half, a) _mm256_unpack##half##_epi16(a, _mm256_setzero_si256())
#define PACK16 _mm256_packus_epi32
#define HAS_DOUBLES
X86_DOUBLES(__m256d, _mm256, LANE_BITS == 16 ? _mm_cvtepu16_epi32(X86_64_BITS) : X86_128_BITS)
#endif
X86_FLOATS(__m256, _mm256)
static inline fvec fif_greater(fvec a, fvec b, fvec x) {
    return _mm256_and_ps(_mm256_cmp_ps(a, b, _CMP_GT_OQ), x);
}
static inline fvec flookup(const float *table, const int32_t *indices) {
    return _mm256_i32gather_ps(table, _mm256_loadu_si256((const __m256i *)indices), 4);
}
static inline unsigned fless_bits(fvec a, fvec b) {
    return _mm256_movemask_ps(_mm256_cmp_ps(a, b, _CMP_LT_OQ));
}

#elif !defined(BRILS_PLAIN) && (defined(__x86_64__) || (defined(_M_X64) && !defined(_M_ARM64EC)))

#include <emmintrin.h> /* SSE2 ------------------------------------------------------------------ */
typedef __m128i vec;
#define SIGNED(op) BY_WIDTH(_mm_##op##_epi16, _mm_##op##_epi32, _mm_##op##_epi64)

static inline vec vload(const lane *p) { return _mm_loadu_si128((const vec *)p); }
static inline void vstore(lane *p, vec a) { _mm_storeu_si128((vec *)p, a); }
static inline vec vsplat(lane x) { return BY_WIDTH(_mm_set1_epi16, _mm_set1_epi32, _mm_set1_epi64x)(x); }
static inline vec vadd(vec a, vec b) { return SIGNED(add)(a, b); }
static inline vec vsub(vec a, vec b) { return SIGNED(sub)(a, b); }
static inline vec vor(vec a, vec b) { return _mm_or_si128(a, b); }
static inline int vis_zero(vec a) {
    return _mm_movemask_epi8(_mm_cmpeq_epi8(a, _mm_setzero_si128())) == 0xFFFF;
}
static inline lane vfirst(vec a) { return (lane)_mm_cvtsi128_si64(a); }
static inline vec greater(vec a, vec b) {
    return BY_WIDTH(_mm_cmpgt_epi16(_mm_xor_si128(a, vsplat(0x8000)), _mm_xor_si128(b, vsplat(0x8000))),
                    _mm_cmpgt_epi32(a, b), _mm_shuffle_epi32(_mm_srai_epi32(vsub(b, a), 31), 0xF5));
}
static inline vec vif_greater(vec a, vec b, vec x) { return _mm_and_si128(greater(a, b), x); }
static inline vec vmax(vec a, vec b) {
    return vadd(b, LANE_BITS == 16 ? _mm_subs_epu16(a, b) : vif_greater(a, b, vsub(a, b)));
}
static inline vec shift_lanes(vec a) { return _mm_slli_si128(a, LANE_BITS / 8); }
#define RUN(op, a) RUN_IN_BLOCKS(op, a, _mm_slli_si128)
static inline vec vlast(vec a) {
    if (LANE_BITS == 16) a = _mm_shufflehi_epi16(a, 0xFF);
    return _mm_shuffle_epi32(a, BY_WIDTH(0xFF, 0xFF, 0xEE));
}
static inline vec vreverse(vec a) {
    if (LANE_BITS == 16) a = _mm_shufflehi_epi16(_mm_shufflelo_epi16(a, 0x1B), 0x1B);
    return _mm_shuffle_epi32(a, BY_WIDTH(0x4E, 0x1B, 0x4E));
}
static inline vec load_blocks(const lane *table, const int32_t *rows) { return X86_BLOCK(0); }
X86_ZIPS
#if LANE_BITS < 64
#define HAS_DOUBLES
X86_DOUBLES(__m128d, _mm,
            LANE_BITS == 16 ? _mm_set_epi32(0, 0, (int)p[1], (int)p[0]) : X86_64_BITS)
#endif
X86_FLOATS(__m128, _mm)
static inline fvec fif_greater(fvec a, fvec b, fvec x) { return _mm_and_ps(_mm_cmpgt_ps(a, b), x); }
static inline unsigned fless_bits(fvec a, fvec b) { return _mm_movemask_ps(_mm_cmplt_ps(a, b)); }

#elif !defined(BRILS_PLAIN) && (defined(__aarch64__) || defined(_M_ARM64))

#include <arm_neon.h> /* NEON ------------------------------------------------------------------- */
typedef BY_WIDTH(uint16x8_t, uint32x4_t, uint64x2_t) vec;
#define NEON(op, ...) BY_WIDTH(op##_u16(__VA_ARGS__), op##_u32(__VA_ARGS__), op##_u64(__VA_ARGS__))
#define SHIFT_BYTES(a, bytes) NEON(vextq, vsplat(0), a, (16 - (bytes)) / (LANE_BITS / 8))

static inline vec vload(const lane *p) { return NEON(vld1q, p); }
static inline void vstore(lane *p, vec a) { NEON(vst1q, p, a); }
static inline vec vsplat(lane x) { return NEON(vdupq_n, x); }
static inline vec vadd(vec a, vec b) { return NEON(vaddq, a, b); }
static inline vec vsub(vec a, vec b) { return NEON(vsubq, a, b); }
static inline vec vor(vec a, vec b) { return NEON(vorrq, a, b); }
static inline int vis_zero(vec a) {
    return vmaxvq_u32(BY_WIDTH(vreinterpretq_u32_u16(a), a, vreinterpretq_u32_u64(a))) == 0;
}
static inline lane vfirst(vec a) { return NEON(vgetq_lane, a, 0); }
static inline vec vmax(vec a, vec b) {
    return BY_WIDTH(vmaxq_u16(a, b), vmaxq_u32(a, b), vbslq_u64(vcgtq_u64(a, b), a, b));
}
static inline vec vif_greater(vec a, vec b, vec x) {
    vec greater = NEON(vcgtq, a, b);
    return NEON(vandq, greater, x);
}
static inline vec shift_lanes(vec a) { return SHIFT_BYTES(a, LANE_BITS / 8); }
#define RUN(op, a) RUN_IN_BLOCKS(op, a, SHIFT_BYTES)
static inline vec vlast(vec a) { return NEON(vdupq_laneq, a, 128 / LANE_BITS - 1); }
static inline vec vreverse(vec a) {
    a = BY_WIDTH(vrev64q_u16(a), vrev64q_u32(a), a);
    return NEON(vextq, a, a, 64 / LANE_BITS);
}
static inline vec load_blocks(const lane *table, const int32_t *rows) { return vload(table + *rows); }
static inline vec zip_low(vec a, vec b) { return NEON(vzip1q, a, b); }
static inline vec zip_high(vec a, vec b) { return NEON(vzip2q, a, b); }
typedef float32x4_t fvec;
static inline fvec fload(const float *p) { return vld1q_f32(p); }
static inline void fstore(float *p, fvec a) { vst1q_f32(p, a); }
static inline fvec fsplat(float x) { return vdupq_n_f32(x); }
static inline fvec fsum(fvec a, fvec b) { return vaddq_f32(a, b); }
static inline fvec fdiff(fvec a, fvec b) { return vsubq_f32(a, b); }
static inline fvec fprod(fvec a, fvec b) { return vmulq_f32(a, b); }
static inline fvec fgreatest(fvec a, fvec b) { return vmaxq_f32(a, b); }
static inline fvec fleast(fvec a, fvec b) { return vminq_f32(a, b); }
static inline fvec fif_greater(fvec a, fvec b, fvec x) { return vbslq_f32(vcgtq_f32(a, b), x, fsplat(0)); }
static inline unsigned fless_bits(fvec a, fvec b) {
    static const uint32_t bits[4] = {1, 2, 4, 8};
    return vaddvq_u32(vandq_u32(vcltq_f32(a, b), vld1q_u32(bits)));
}

#else /* Plain C: one lane -------------------------------------------------------------------- */

#if defined(BRILS_REAL)
typedef double vec;
#else
typedef BY_WIDTH(uint16_t, int32_t, int64_t) vec;
#endif

static inline vec vload(const lane *p) { return *p; }
static inline void vstore(lane *p, vec a) { *p = a; }
static inline vec vsplat(lane x) { return x; }
static inline vec vadd(vec a, vec b) { return (vec)((lane)a + (lane)b); }
static inline vec vsub(vec a, vec b) { return (vec)((lane)a - (lane)b); }
static inline vec vor(vec a, vec b) { return (vec)((int64_t)a | (int64_t)b); }
static inline int vis_zero(vec a) { return a == 0; }
static inline lane vfirst(vec a) { return a; }
static inline vec vmax(vec a, vec b) { return a > b ? a : b; }
static inline vec vif_greater(vec a, vec b, vec x) { return a > b ? x : 0; }
#define HAS_CHOICE
static inline vec vchoose(vec a, vec b, vec x, vec y) { return a > b ? x : y; }
static inline vec vmin(vec a, vec b) { return a > b ? b : a; }
static inline vec shift_lanes(vec a) { return 0; }
#define RUN(op, a)
static inline vec vlast(vec a) { return a; }
static inline vec vreverse(vec a) { return a; }
static inline vec load_blocks(const lane *table, const int32_t *rows) { return table[*rows]; }
static inline vec zip_low(vec a, vec b) { return a; }
static inline vec zip_high(vec a, vec b) { return b; }
typedef float fvec;
static inline fvec fload(const float *p) { return *p; }
static inline void fstore(float *p, fvec a) { *p = a; }
static inline fvec fsplat(float x) { return x; }
static inline fvec fsum(fvec a, fvec b) { return a + b; }
static inline fvec fdiff(fvec a, fvec b) { return a - b; }
static inline fvec fprod(fvec a, fvec b) { return a * b; }
static inline fvec fgreatest(fvec a, fvec b) { return a > b ? a : b; }
static inline fvec fleast(fvec a, fvec b) { return a < b ? a : b; }
static inline fvec fif_greater(fvec a, fvec b, fvec x) { return a > b ? x : 0; }
static inline unsigned fless_bits(fvec a, fvec b) { return a < b; }

#endif

static inline vec vrunning_max(vec a) {
    RUN(vmax, a);
    return a;
}
static inline vec vrunning_sum(vec a) {
    RUN(vadd, a);
    return a;
}
#if !defined(BRILS_AVX2)
static inline vec vmax_before(vec a) { return shift_lanes(vrunning_max(a)); }
static inline vec vmax_after(vec a) { return vreverse(vmax_before(vreverse(a))); }
#endif

typedef BY_WIDTH(uint16_t, uint32_t, uint64_t) cell;
#define LOOKUP_PADDING 64 /* cells that may be read past a table's end */

static inline vec vlookup(const cell *table, int width, vec row, vec column) {
#if defined(SMALL_WIDTH)
    if (width * width <= 4 * LANES) return lookup_small(table, width, row, column);
#endif
    /* Lanes mostly agree on the cell, and a gather is slow. */
    if (vis_zero(vor(vsub(row, vsplat(vfirst(row))), vsub(column, vsplat(vfirst(column))))))
        return vsplat((lane)table[(int)vfirst(row) * width + (int)vfirst(column)]);
#if defined(SMALL_WIDTH)
    if (width <= SMALL_WIDTH) return lookup_small(table, width, row, column);
#endif
#if defined(HAS_GATHER)
    if (LANE_BITS == 32) return gather32(table, width, row, column);
    return PACK16(gather32(table, width, ZIP16(lo, row), ZIP16(lo, column)),
                  gather32(table, width, ZIP16(hi, row), ZIP16(hi, column)));
#else
    lane rows[LANES], cells[LANES];
    vstore(rows, row), vstore(cells, column);
    for (int i = 0; i < LANES; i++) cells[i] = (lane)table[(int)rows[i] * width + (int)cells[i]];
    return vload(cells);
#endif
}

#if !defined(HAS_DOUBLES)
typedef double dvec;
static inline dvec dwiden(const lane *p) { return (double)BY_WIDTH(*p, (int32_t)*p, (int64_t)*p); }
static inline dvec dsplat(double x) { return x; }
static inline void dadd_product(double *p, dvec a, dvec b) { *p += a * b; }
#endif
#define DLANES ((int)(sizeof(dvec) / sizeof(double)))

static inline void vadd_priced(double *sums, double price, vec a) {
    lane amounts[LANES];
    vstore(amounts, a);
    for (int i = 0; i < LANES; i += DLANES) dadd_product(sums + i, dsplat(price), dwiden(amounts + i));
}

static inline void vadd_product(double *sums, vec a, vec b) {
    lane x[LANES], y[LANES];
    vstore(x, a), vstore(y, b);
    for (int i = 0; i < LANES; i += DLANES) dadd_product(sums + i, dwiden(x + i), dwiden(y + i));
}

#if !defined(BRILS_AVX512) && !defined(BRILS_AVX2)
static inline fvec flookup(const float *table, const int32_t *indices) {
    float cells[FLANES];
    for (int i = 0; i < FLANES; i++) cells[i] = table[indices[i]];
    return fload(cells);
}
#endif

#if !defined(BRILS_AVX512)
static inline vec vadd_if_greater(vec sum, vec a, vec b, vec x) {
    return vadd(sum, vif_greater(a, b, x));
}
#endif

#if !defined(HAS_CHOICE)
static inline vec vchoose(vec a, vec b, vec x, vec y) { return vadd_if_greater(y, a, b, vsub(x, y)); }
static inline vec vmin(vec a, vec b) { return vchoose(a, b, b, a); }
#endif
static inline lane vleast(vec a) {
#if defined(BRILS_AVX512) && LANE_BITS == 32
    return _mm512_reduce_min_epi32(a);
#else
    const vec top = vsplat(LANE_MAX);
    return LANES == 1 ? vfirst(a) : LANE_MAX - vfirst(vlast(vrunning_max(vsub(top, a))));
#endif
}
static inline vec vdistance(vec a, vec b) { return vsub(vmax(a, b), vmin(a, b)); }

#if LANE_BITS == 32 /* What the beams need beyond floats. An fvec has as many lanes as a vec. */

#define SLANES ((int)(sizeof(svec) / sizeof(int16_t)))
#define SHORTS(name, expression) static inline svec name(svec a, svec b) { return expression; }
#define X86_SHORTS(prefix)                                                                      \
    typedef vec svec;                                                                           \
    static inline svec sload(const int16_t *p) { return vload((const lane *)p); }               \
    static inline void sstore(int16_t *p, svec a) { vstore((lane *)p, a); }                     \
    static inline svec ssplat(int16_t x) { return prefix##_set1_epi16(x); }                     \
    static inline svec stwin(const lane *p) { return vsplat(*p); }                              \
    static inline vec truncated(fvec a) { return prefix##_cvttps_epi32(a); }                    \
    static inline vec twinned(vec a) { return vor(a, prefix##_slli_epi32(a, 16)); }             \
    SHORTS(ssum, prefix##_adds_epi16(a, b)) SHORTS(sdiff, prefix##_subs_epi16(a, b))            \
    SHORTS(sprod, prefix##_mullo_epi16(a, b)) SHORTS(sscaled, prefix##_mulhi_epi16(a, b))       \
    SHORTS(sgreatest, prefix##_max_epi16(a, b)) SHORTS(sleast, prefix##_min_epi16(a, b))        \
    SHORTS(sexcess, prefix##_subs_epu16(a, b))

#if defined(BRILS_AVX512)
X86_SHORTS(_mm512)
static inline svec sif_greater(svec a, svec b, svec x) {
    return _mm512_maskz_mov_epi16(_mm512_cmpgt_epi16_mask(a, b), x);
}
static inline unsigned sless_bits(svec a, svec b) { return _mm512_cmpgt_epi16_mask(b, a); }
#elif defined(BRILS_AVX2)
X86_SHORTS(_mm256)
static inline svec sif_greater(svec a, svec b, svec x) { return _mm256_and_si256(_mm256_cmpgt_epi16(a, b), x); }
static inline unsigned sless_bits(svec a, svec b) {
    svec less = _mm256_cmpgt_epi16(b, a);
    return _mm_movemask_epi8(_mm_packs_epi16(_mm256_castsi256_si128(less), _mm256_extracti128_si256(less, 1)));
}
#elif defined(SIGNED) /* SSE2 */
X86_SHORTS(_mm)
static inline svec sif_greater(svec a, svec b, svec x) { return _mm_and_si128(_mm_cmpgt_epi16(a, b), x); }
static inline unsigned sless_bits(svec a, svec b) {
    return _mm_movemask_epi8(_mm_packs_epi16(_mm_cmpgt_epi16(b, a), _mm_setzero_si128()));
}
#elif defined(NEON)
typedef int16x8_t svec;
static inline svec sload(const int16_t *p) { return vld1q_s16(p); }
static inline void sstore(int16_t *p, svec a) { vst1q_s16(p, a); }
static inline svec ssplat(int16_t x) { return vdupq_n_s16(x); }
static inline svec stwin(const lane *p) { return vreinterpretq_s16_u32(vsplat(*p)); }
static inline vec truncated(fvec a) { return vreinterpretq_u32_s32(vcvtq_s32_f32(a)); }
static inline vec twinned(vec a) { return vor(a, vshlq_n_u32(a, 16)); }
SHORTS(ssum, vqaddq_s16(a, b)) SHORTS(sdiff, vqsubq_s16(a, b))
SHORTS(sgreatest, vmaxq_s16(a, b)) SHORTS(sleast, vminq_s16(a, b))
SHORTS(sprod, vmulq_s16(a, b)) SHORTS(sexcess, vsubq_s16(vmaxq_s16(a, b), b))
SHORTS(sscaled, vshrn_high_n_s32(vshrn_n_s32(vmull_s16(vget_low_s16(a), vget_low_s16(b)), 16),
                                 vmull_high_s16(a, b), 16))
static inline svec sif_greater(svec a, svec b, svec x) { return vandq_s16(vreinterpretq_s16_u16(vcgtq_s16(a, b)), x); }
static inline unsigned sless_bits(svec a, svec b) {
    static const uint16_t bits[8] = {1, 2, 4, 8, 16, 32, 64, 128};
    return vaddvq_u16(vandq_u16(vcltq_s16(a, b), vld1q_u16(bits)));
}
#else
typedef int16_t svec;
static inline svec saturated(int x) { return x > INT16_MAX ? INT16_MAX : x < INT16_MIN ? INT16_MIN : x; }
static inline svec sload(const int16_t *p) { return *p; }
static inline void sstore(int16_t *p, svec a) { *p = a; }
static inline svec ssplat(int16_t x) { return x; }
static inline svec stwin(const lane *p) { return *p & INT16_MAX; }
static inline vec truncated(fvec a) { return (vec)a; }
static inline vec twinned(vec a) { return a; }
SHORTS(ssum, saturated(a + b)) SHORTS(sdiff, saturated(a - b))
SHORTS(sgreatest, a > b ? a : b) SHORTS(sleast, a < b ? a : b)
SHORTS(sprod, (svec)(a * b)) SHORTS(sscaled, a * b >> 16) SHORTS(sexcess, a > b ? a - b : 0)
static inline svec sif_greater(svec a, svec b, svec x) { return a > b ? x : 0; }
static inline unsigned sless_bits(svec a, svec b) { return a < b; }
#endif

/* Floats that are not negative have the order of their bits. */
#define ON_BITS(name, primitive)              \
    static inline fvec name(fvec a) {         \
        union { fvec floats; vec bits; } both = {a}; \
        both.bits = primitive(both.bits);     \
        return both.floats;                   \
    }
ON_BITS(freverse, vreverse) ON_BITS(frunning_max, vrunning_max) ON_BITS(flast, vlast)

static inline vec fwhole(fvec a) { return truncated(fleast(fgreatest(a, fsplat(-2097152)), fsplat(2097152))); }
static inline void fstore_twins(lane *p, fvec a) {
    vstore(p, twinned(truncated(fleast(fgreatest(a, fsplat(0)), fsplat(INT16_MAX)))));
}
static inline int32_t vtotal(vec a) {
    lane lanes[LANES], total = 0;
    vstore(lanes, a);
    for (int i = 0; i < LANES; i++) total += lanes[i];
    return (int32_t)total;
}

#endif

#if defined(_MSC_VER) && !defined(__clang__)
#include <intrin.h>
#define ALWAYS_INLINE __forceinline
static inline int lowest_bit(unsigned bits) {
    unsigned long index;
    _BitScanForward(&index, bits);
    return (int)index;
}
#else
#define ALWAYS_INLINE inline __attribute__((always_inline))
static inline int lowest_bit(unsigned bits) { return __builtin_ctz(bits); }
#endif

static inline void riffle(const vec *from, vec *to) {
    for (int i = 0; i < BLOCK / 2; i++) {
        to[2 * i] = zip_low(from[i], from[i + BLOCK / 2]);
        to[2 * i + 1] = zip_high(from[i], from[i + BLOCK / 2]);
    }
}

/* Load a block from each row, then transpose every square of blocks by log2(BLOCK) riffles. */
static ALWAYS_INLINE void vgather(const lane *table, const int32_t *rows, vec *columns, ptrdiff_t stride) {
    vec a[BLOCK], b[BLOCK];
    for (int i = 0; i < BLOCK; i++) a[i] = load_blocks(table, rows + i);
    if (BLOCK >= 2) riffle(a, b);
    if (BLOCK >= 4) riffle(b, a);
    if (BLOCK >= 8) riffle(a, b);
    for (int i = 0; i < BLOCK; i++) columns[i * stride] = BLOCK == 2 || BLOCK == 8 ? b[i] : a[i];
}

#endif
