/* A pendulum's period over that of small swings, and its derivative in the amplitude's sine k. */
#include <antideriv.h>
#include <stdio.h>

int main(void) {
  antideriv_integrand* period = NULL;
  int status = antideriv_parse("2/(pi sqrt(1 - x^2) sqrt(1 - k^2 x^2))", "k", NULL, NULL, &period);
  for (int step = 1; step <= 3 && status == ANTIDERIV_OK; ++step) {
    const double k = 0.25 * step;
    double values[4]; /* The value, and the derivatives in k and in the two limits. */
    status = antideriv_integrate(period, &k, 0, 1, ANTIDERIV_GRADIENT, values, NULL);
    printf("k = %.2f: period %.15f, derivative %.15f\n", k, values[0], values[1]);
  }
  if (status != ANTIDERIV_OK) fprintf(stderr, "%s: %s\n", antideriv_status_name(status), antideriv_message());
  antideriv_free(period);
  return status;
}
