#ifndef STARLIFT_NONE_
#define STARLIFT_NONE_ ((size_t)-1)

/* Little-endian integers, which compilers read in one load where they can. */
#define STARLIFT_LOAD2_(p) ((uint32_t)(p)[0] | (uint32_t)(p)[1] << 8)
#define STARLIFT_LOAD4_(p) (STARLIFT_LOAD2_(p) | (uint32_t)(p)[2] << 16 | (uint32_t)(p)[3] << 24)
#define STARLIFT_LOAD8_(p) \
    ((uint64_t)(p)[0] | (uint64_t)(p)[1] << 8 | (uint64_t)(p)[2] << 16 | (uint64_t)(p)[3] << 24 | \
     (uint64_t)(p)[4] << 32 | (uint64_t)(p)[5] << 40 | (uint64_t)(p)[6] << 48 | (uint64_t)(p)[7] << 56)

#if defined(__GNUC__) && defined(__SSE2__) && !defined(STARLIFT_PORTABLE)
#define STARLIFT_VECTORS_
typedef unsigned char starlift_bytes_ __attribute__((vector_size(16), aligned(1), may_alias));
typedef signed char starlift_signed_ __attribute__((vector_size(16)));
typedef char starlift_lanes_ __attribute__((vector_size(16)));
/* Which of the sixteen bytes at `p` are a byte, or are in a range. SSE2 compares only signed bytes,
 * so the range is moved to the top of those. */
#define STARLIFT_IS_(p, byte) ((starlift_lanes_)(*(const starlift_bytes_ *)(p) == (unsigned char)(byte)))
#define STARLIFT_IN_(p, first, last) \
    ((starlift_lanes_)((starlift_signed_)(*(const starlift_bytes_ *)(p) + (unsigned char)(127 - (last))) > \
                       (signed char)(126 - ((last) - (first)))))
#define STARLIFT_BITS_(lanes) ((unsigned)__builtin_ia32_pmovmskb128(lanes))
#endif

/* Runs an automaton from `at`. Returns the end of its match, or STARLIFT_NONE_, and tells where it
 * stopped reading. */
typedef size_t starlift_attempt_(const uint8_t *text, size_t len, size_t at, size_t *slots, size_t *stopped);
#endif

