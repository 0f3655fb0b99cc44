// The loops of assembly/linear/dense.ts and assembly/methods/primal-dual/step.ts, in C.
//   loops apply|adjoint ROWS COLS CALLS    or    loops passes SIZE SIZE CALLS
// prints the milliseconds of one call, from the best of several batches.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define EACH(k, count) _Pragma("GCC ivdep") for (long k = 0; k < (count); k++)
#define KERNEL __attribute__((noipa)) static void

static long rows, cols;
static double *matrix, *x, *v, *pulled, *a, *b, *dual, *slope, *offset, *gamma_, *gammaInverse, *sigma, *sigmaInverse;
static double *argument, *dualArgument, *image, *cross, *moveX;
volatile double sink;

static double *array(long size, double level, double spread) {
  double *u = aligned_alloc(64, (size * sizeof(double) + 63) / 64 * 64);
  for (long k = 0; k < size; k++) u[k] = level + spread * (2.0 * rand() / RAND_MAX - 1);
  return u;
}

KERNEL apply(void) {
  for (long i = 0; i < rows; i += 4) {
    const double *row = matrix + i * cols;
    double p = 0, q = 0, r = 0, s = 0;
    EACH(j, cols) {
      p += row[j] * x[j];
      q += row[cols + j] * x[j];
      r += row[2 * cols + j] * x[j];
      s += row[3 * cols + j] * x[j];
    }
    image[i] += p, image[i + 1] += q, image[i + 2] += r, image[i + 3] += s;
  }
}

KERNEL adjoint(void) {
  for (long i = 0; i < rows; i += 4) {
    const double *row = matrix + i * cols, p = v[i], q = v[i + 1], r = v[i + 2], s = v[i + 3];
    EACH(j, cols) cross[j] += p * row[j] + q * row[cols + j] + r * row[2 * cols + j] + s * row[3 * cols + j];
  }
}

// One iteration on |x|₁ + ½|2x − offset|².
KERNEL passes(void) {
  const long n = cols;
  static double last;
  const double theta = last;
  EACH(k, n) {
    x[k] += theta * moveX[k];
    pulled[k] += theta * (cross[k] - pulled[k]);
    argument[k] = x[k] - gamma_[k] * (pulled[k] + slope[k]);
  }
  EACH(k, n) a[k] = argument[k] - fmin(fmax(argument[k], -gamma_[k]), gamma_[k]);
  memset(image, 0, n * sizeof(double));
  EACH(k, n) image[k] += 2 * a[k];
  EACH(k, n) {
    v[k] += theta * (dual[k] - v[k]);
    dualArgument[k] = image[k] - offset[k] + sigmaInverse[k] * v[k];
  }
  EACH(k, n) b[k] = dualArgument[k] / (1 + sigmaInverse[k]);
  double dualSquares = 0, squares = 0, coupling = 0, delta = 0, tau = 0;
  EACH(k, n) {
    dual[k] = sigma[k] * (dualArgument[k] - b[k]);
    dualSquares += (dual[k] - v[k]) * (dual[k] - v[k]) / sigma[k];
  }
  memset(cross, 0, n * sizeof(double));
  EACH(k, n) cross[k] += 2 * dual[k];
  EACH(k, n) {
    double gap = x[k] - a[k], change = cross[k] - pulled[k], own = gammaInverse[k] * gap, normal = own + change;
    moveX[k] = -gamma_[k] * normal;
    squares += gap * own;
    coupling += change * change * gamma_[k];
    delta += gap * normal;
    tau += gamma_[k] * normal * normal;
  }
  sink = squares + coupling;
  last = delta + dualSquares > 0 ? fmin(1.8, 1.95 * (delta + dualSquares) / (tau + dualSquares)) : 0;
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return 1e3 * time.tv_sec + 1e-6 * time.tv_nsec;
}

int main(int count, char **words) {
  if (count != 5) return 2;
  void (*kernel)(void) = !strcmp(words[1], "apply") ? apply : !strcmp(words[1], "adjoint") ? adjoint : passes;
  rows = atol(words[2]), cols = atol(words[3]);
  long calls = atol(words[4]), size = rows > cols ? rows : cols;
  if (kernel != passes) matrix = array(rows * cols, 0, 1);
  double **zeros[] = {&pulled, &a, &b, &dual, &slope, &argument, &dualArgument, &image, &cross, &moveX};
  for (size_t k = 0; k < sizeof zeros / sizeof *zeros; k++) *zeros[k] = array(size, 0, 0);
  x = array(size, 0, 1), v = array(size, 0, 1), offset = array(size, 0, 2);
  gamma_ = array(size, 0.5, 0), sigma = array(size, 0.5, 0);
  gammaInverse = array(size, 2, 0), sigmaInverse = array(size, 2, 0);
  EACH(k, size) pulled[k] = 2 * v[k];
  double best = 1e300;
  for (int batch = 0; batch < 7; batch++) {
    double began = now();
    for (long call = 0; call < calls; call++) kernel();
    best = fmin(best, (now() - began) / calls);
  }
  printf("%g\n", best);
}
