/* The C interface. Link antideriv::c, or pkg-config's antideriv-c. docs/c-and-fortran.md is its manual.
 *
 * No call throws or aborts, and threads may share a handle. Text is UTF-8. A pointer that is called optional
 * may be null. A number that has failed is NaN, and a handle that could not be made is null. */
#ifndef ANTIDERIV_H
#define ANTIDERIV_H

#include <stddef.h> /* NOLINT(modernize-deprecated-headers) */

#ifdef __cplusplus
extern "C" {
#endif

/* What each call returns. */
enum {
  ANTIDERIV_OK = 0,
  ANTIDERIV_DIVERGENT = 1, /* The integral does not exist. */
  ANTIDERIV_DOMAIN =
      2, /* Undefined input, a null pointer, or a complex value where a real one was asked for. */
  ANTIDERIV_UNSUPPORTED = 3, /* Outside the class of integrands. */
  ANTIDERIV_SYNTAX = 4,      /* Text that cannot be read. */
  ANTIDERIV_LIMIT = 5        /* Past a stated limit, outside the range of double, or out of memory. */
};

/* Flags. A call takes at most one of COMPLEX, GRADIENT and INVERSE. */
enum {
  ANTIDERIV_PRINCIPAL_VALUE = 1, /* Cauchy's principal value at poles inside the range. */
  ANTIDERIV_COMPLEX = 2,         /* A value is two numbers: the real and the imaginary part. */
  ANTIDERIV_GRADIENT = 4, /* The value is followed by the derivatives in the parameters, from and to. */
  ANTIDERIV_INVERSE = 8   /* The point at which the integral reaches a given value. */
};

/* NOLINTBEGIN(modernize-use-using) */
typedef struct antideriv_integrand antideriv_integrand;
typedef struct antideriv_antiderivative antideriv_antiderivative;
typedef struct antideriv_answer antideriv_answer;
/* NOLINTEND(modernize-use-using) */

const char* antideriv_version(void);
/* "ok", "divergent" and so on. */
const char* antideriv_status_name(int status);
/* The cause and the place of this thread's last failure. It lasts until the next one. */
const char* antideriv_message(void);

/* Reads an integrand once. `parameters` is an optional list of names, as in "a, m", and `variable` an
 * optional name. With the optional list `factors`, as in "1, x, 1/(a+x)", it is a family: each value is then
 * one for each factor. */
int antideriv_parse(const char* text, const char* parameters, const char* variable, const char* factors,
                    antideriv_integrand** integrand);
void antideriv_free(antideriv_integrand* integrand);

/* How many numbers a row of antideriv_sweep has with these flags, on the way in and out. */
size_t antideriv_input_count(const antideriv_integrand* integrand, int flags);
size_t antideriv_output_count(const antideriv_integrand* integrand, int flags);

/* One integral, with any flag but INVERSE. `estimates` is optional, and has the layout of `values`. */
int antideriv_integrate(const antideriv_integrand* integrand, const double* parameters, double from,
                        double to, int flags, double* values, double* estimates);

/* Many integrals, row after row. A row of `inputs` has the parameters, from, to, and for INVERSE the value to
 * reach. `estimates` and `statuses` are optional, and have the layout of `values`. All rows are filled, and
 * the status is that of the first that fails. 0 threads are one for each core. */
int antideriv_sweep(const antideriv_integrand* integrand, size_t rows, const double* inputs, int flags,
                    int threads, double* values, double* estimates, int* statuses);

/* Prepares F(x), the integral from `from` to x, for points up to `to`. It does not need the integrand
 * afterwards. */
int antideriv_prepare(const antideriv_integrand* integrand, const double* parameters, double from, double to,
                      antideriv_antiderivative** antiderivative);
/* F at each point, or with the flag INVERSE its inverse. `statuses` is optional. */
int antideriv_evaluate(const antideriv_antiderivative* antiderivative, size_t count, const double* points,
                       int flags, double* values, int* statuses);
void antideriv_free_antiderivative(antideriv_antiderivative* antiderivative);

/* A special function such as "hyp2f1", on rows of `count` arguments. With the flag COMPLEX each argument and
 * each value is two numbers. `estimates` and `statuses` are optional. */
int antideriv_function(const char* name, size_t count, size_t rows, const double* arguments, int flags,
                       double* values, double* estimates, int* statuses);

/* Proved digits from exact text. `values` is an optional list such as "a=1, m=2/7". The only flag is
 * PRINCIPAL_VALUE. The answer has the fields "value", "imag", "radius" and "method". */
int antideriv_prove(const char* text, const char* from, const char* to, const char* values,
                    const char* variable, int digits, int flags, antideriv_answer** answer);
/* An exact antiderivative. The optional `format` is "text", "sympy", "mathematica", "latex" or "cpp". The
 * answer has the fields "formula", "class" and "conditions", a line for each. */
int antideriv_reduce(const char* text, const char* values, const char* variable, const char* format,
                     antideriv_answer** answer);
/* Null if there is no such field. The text lasts as long as the answer. */
const char* antideriv_field(const antideriv_answer* answer, const char* name);
void antideriv_free_answer(antideriv_answer* answer);

#ifdef __cplusplus
}
#endif

#endif
