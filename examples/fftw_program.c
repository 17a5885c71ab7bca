/* A program for FFTW: link it with -lfftw3 or with -lquarterwave_fftw. It differentiates sin(3x) on a circle.
 */
#include <complex.h>
#include <fftw3.h>
#include <math.h>
#include <stdio.h>

int main(void) {
  enum { n = 48 };
  const double step = 2 * acos(-1) / n;
  double* values = fftw_alloc_real(n);
  fftw_complex* bins = fftw_alloc_complex(n / 2 + 1);
  fftw_plan forward = fftw_plan_dft_r2c_1d(n, values, bins, FFTW_ESTIMATE);
  fftw_plan backward = fftw_plan_dft_c2r_1d(n, bins, values, FFTW_ESTIMATE);
  if (forward == NULL || backward == NULL) return 1;

  for (int j = 0; j < n; ++j) values[j] = sin(3 * j * step);
  fftw_execute(forward);
  for (int k = 0; k <= n / 2; ++k) bins[k] *= I * (double)k / n;
  fftw_execute(backward);

  double error = 0;
  for (int j = 0; j < n; ++j) error += fabs(values[j] - 3 * cos(3 * j * step));
  printf("%s: %s\n", fftw_version, error < 1e-11 ? "correct" : "WRONG");
  fftw_destroy_plan(forward);
  fftw_destroy_plan(backward);
  fftw_free(values);
  fftw_free(bins);
  return error < 1e-11 ? 0 : 1;
}
