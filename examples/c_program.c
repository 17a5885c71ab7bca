/* A cosine transform of each row of a matrix, from C. */
#include <math.h>
#include <stdio.h>

#include <quarterwave/quarterwave.h>

int main(void) {
  double rows[2][4] = {{1, 1, 1, 1}, {3, 3, 3, 3}};
  const int64_t shape[] = {2, 4};
  const qw_axis axes[] = {{1, QW_DCT2}};
  qw_plan* plan = NULL;
  int status =
      qw_plan_transform(&plan, QW_DOUBLE, QW_REAL, 2, shape, 1, axes, QW_NORM_ORTHO, NULL, NULL, NULL);
  if (status == QW_SUCCESS) status = qw_forward(plan, rows, rows, NULL, NULL);
  if (status != QW_SUCCESS) fprintf(stderr, "%s\n", qw_last_error());
  qw_destroy_plan(plan);

  const int right =
      status == QW_SUCCESS && fabs(rows[0][0] - 2) + fabs(rows[1][0] - 6) + fabs(rows[1][1]) < 1e-14;
  puts(right ? "correct" : "WRONG");
  return right ? 0 : 1;
}
