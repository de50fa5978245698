// Puts the files of a series in order.
#ifndef IsoSight_Series_h
#define IsoSight_Series_h

#include <string>
#include <vector>

namespace isosight {

// A shell lists step10 before step2. Names that differ in more than their numbers keep the order
// that they were given.
std::vector<std::string> InNaturalOrder(const std::vector<std::string> &paths);

} // namespace isosight

#endif
