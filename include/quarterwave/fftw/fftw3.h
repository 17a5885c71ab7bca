/* FFTW 3's interface in double and float, as libquarterwave_fftw provides it. It follows FFTW's manual, so a
 * program may be compiled against either this header or FFTW's own. docs/migrating.md lists what differs. */
#pragma once

/* NOLINTBEGIN(modernize-*,readability-identifier-naming): this is C, and the names are FFTW's */
#include <stddef.h>
#include <stdio.h>

#define FFTW_FORWARD (-1)
#define FFTW_BACKWARD (+1)
#define FFTW_NO_TIMELIMIT (-1.0)

/* Only the two about the input change anything. */
#define FFTW_MEASURE 0x0U
#define FFTW_DESTROY_INPUT 0x1U
#define FFTW_UNALIGNED 0x2U
#define FFTW_CONSERVE_MEMORY 0x4U
#define FFTW_EXHAUSTIVE 0x8U
#define FFTW_PRESERVE_INPUT 0x10U
#define FFTW_PATIENT 0x20U
#define FFTW_ESTIMATE 0x40U
#define FFTW_WISDOM_ONLY 0x200000U

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
  FFTW_R2HC,
  FFTW_HC2R,
  FFTW_DHT,
  FFTW_REDFT00, /* DCT-I */
  FFTW_REDFT01, /* DCT-III */
  FFTW_REDFT10, /* DCT-II */
  FFTW_REDFT11, /* DCT-IV */
  FFTW_RODFT00, /* and the DSTs, in the same order */
  FFTW_RODFT01,
  FFTW_RODFT10,
  FFTW_RODFT11
} fftw_r2r_kind,
    fftwf_r2r_kind;

/* A length, and its strides in the input and in the output. */
typedef struct {
  int n, is, os;
} fftw_iodim, fftwf_iodim;

typedef struct {
  ptrdiff_t n, is, os;
} fftw_iodim64, fftwf_iodim64;

#if defined(_Complex_I) && !defined(__cplusplus) && !defined(FFTW_NO_Complex)
typedef double _Complex fftw_complex;
typedef float _Complex fftwf_complex;
#else
typedef double fftw_complex[2];
typedef float fftwf_complex[2];
#endif

#if defined(__GNUC__)
#pragma GCC visibility push(default)
#endif

#define QW_FFTW(name) fftw_##name
#define QW_FFTW_REAL double
#include "one_precision.h"
#undef QW_FFTW
#undef QW_FFTW_REAL

#define QW_FFTW(name) fftwf_##name
#define QW_FFTW_REAL float
#include "one_precision.h" /* NOLINT(readability-duplicate-include) */
#undef QW_FFTW
#undef QW_FFTW_REAL

/* Not in FFTW: why this thread's latest planner or execute call failed. It is empty if that call succeeded.
 */
const char* qw_fftw_last_error(void);

#if defined(__GNUC__)
#pragma GCC visibility pop
#endif

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*,readability-identifier-naming) */
