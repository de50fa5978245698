#include "geometry/matrix.h"

#include <math.h>

void iso_matrix_multiply(int size, const double *a, const double *b, double *product) {
  for (int row = 0; row < size; ++row)
    for (int column = 0; column < size; ++column) {
      double sum = 0;
      for (int k = 0; k < size; ++k)
        sum += a[row * size + k] * b[k * size + column];
      product[row * size + column] = sum;
    }
}

/* Gauss-Jordan elimination with partial pivoting. */
bool iso_matrix_invert(int size, const double *matrix, double *inverse) {
  double rows[4][8] = {{0}};
  for (int row = 0; row < size; ++row) {
    for (int column = 0; column < size; ++column)
      rows[row][column] = matrix[row * size + column];
    rows[row][4 + row] = 1;
  }
  for (int step = 0; step < size; ++step) {
    int best = step;
    for (int row = step + 1; row < size; ++row)
      if (fabs(rows[row][step]) > fabs(rows[best][step]))
        best = row;
    const double pivot = rows[best][step];
    if (pivot == 0 || !isfinite(pivot))
      return false;
    for (int column = 0; column < 8; ++column) {
      const double scaled = rows[best][column] / pivot;
      rows[best][column] = rows[step][column];
      rows[step][column] = scaled;
    }
    for (int row = 0; row < size; ++row) {
      const double factor = row == step ? 0 : rows[row][step];
      for (int column = 0; column < 8; ++column)
        rows[row][column] -= factor * rows[step][column];
    }
  }
  bool finite = true;
  for (int i = 0; i < size * size; ++i) {
    inverse[i] = rows[i / size][4 + i % size];
    finite = finite && isfinite(inverse[i]);
  }
  return finite;
}

bool iso_numbers_are_equal(const double *a, const double *b, int count) {
  for (int i = 0; i < count; ++i)
    if (a[i] != b[i])
      return false;
  return true;
}

double iso_determinant_of_3(const double m[9]) {
  return m[0] * (m[4] * m[8] - m[5] * m[7]) - m[1] * (m[3] * m[8] - m[5] * m[6]) +
         m[2] * (m[3] * m[7] - m[4] * m[6]);
}
