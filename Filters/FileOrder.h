// Puts the files of a series in order.
#ifndef IsoSight_FileOrder_h
#define IsoSight_FileOrder_h

#include <string>
#include <vector>

namespace isosight {

// A shell lists step10 before step2. Names that differ in more than their numbers keep the order
// that they were given.
std::vector<std::string> InNaturalOrder(const std::vector<std::string> &paths);

// For names in that order: the numbers that they skip, as in "7, 12 to 15", or nothing. The names'
// own stride counts, so every second number is no gap.
std::string MissingNumbers(const std::vector<std::string> &paths);

} // namespace isosight

#endif
