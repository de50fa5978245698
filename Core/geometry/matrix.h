/* Square matrices of doubles, row by row, of size at most 4. */
#ifndef ISO_GEOMETRY_MATRIX_H
#define ISO_GEOMETRY_MATRIX_H

#include <stdbool.h>

/* product must not be a or b. */
void iso_matrix_multiply(int size, const double *a, const double *b, double *product);

/* False if the matrix is singular or not finite. */
bool iso_matrix_invert(int size, const double *matrix, double *inverse);

double iso_determinant_of_3(const double m[9]);

static inline void iso_cross_product(const double a[3], const double b[3], double product[3]) {
  for (int i = 0; i < 3; ++i)
    product[i] = a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3];
}

/* Compares by value, so 0 equals -0 and NaN equals nothing. */
bool iso_numbers_are_equal(const double *a, const double *b, int count);

#endif
