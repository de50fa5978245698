#include "import/units.h"

#include "import/text.h"

static double picometres_in(const char *unit) {
  /* ImageJ escapes what is not ASCII. */
  static const struct {
    const char *names;
    double picometres;
  } UNITS[] = {
      {"pm|picometer", 1},     {"\u00c5|\u212b|\\u00C5|angstrom", 1e2},
      {"nm|nanometer", 1e3},   {"\u00b5m|\u03bcm|\\u00B5m|\xb5m|um|micron|microns|micrometer", 1e6},
      {"mm|millimeter", 1e9},  {"cm|centimeter", 1e10},
      {"dm|decimeter", 1e11},  {"m|meter", 1e12},
      {"hm|hectometer", 1e14}, {"km|kilometer", 1e15},
      {"in|inch", 2.54e10},    {"ft|foot", 3.048e11},
      {"yd|yard", 9.144e11},   {"mi|mile", 1.609344e15}};
  for (size_t i = 0; i < sizeof UNITS / sizeof *UNITS; ++i)
    if (iso_is_one_of(unit, UNITS[i].names))
      return UNITS[i].picometres;
  return 0;
}

double iso_length_in(double length, const char *unit, const char *wanted) {
  const double from = picometres_in(unit);
  const double to = picometres_in(wanted);
  return from > 0 && to > 0 && from != to ? length * from / to : length;
}
