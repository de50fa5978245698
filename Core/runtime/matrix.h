/* Square matrices of doubles, row by row, of size at most 4. */
#ifndef ISO_RUNTIME_MATRIX_H
#define ISO_RUNTIME_MATRIX_H

#include <stdbool.h>

/* product must not be a or b. */
void iso_matrix_multiply(int size, const double *a, const double *b, double *product);

/* False if the matrix is singular or not finite. */
bool iso_matrix_invert(int size, const double *matrix, double *inverse);

#endif
