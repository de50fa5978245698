// Why a surface is empty or not what was asked for, in words for the user.
#ifndef IsoSight_Diagnosis_h
#define IsoSight_Diagnosis_h

#include "Communicator.h"
#include "Reporter.h"
#include "Volumes.h"

#include <limits>

namespace isosight {

// What a rank knows about its data. The three texts are those of Volumes. Add merges two reports.
struct DataReport {
  std::string Error;
  std::string WhyEmpty;
  std::string Warning;
  bool HasVolume = false;
  bool Indexed = true;
  std::array<double, 2> Range = {std::numeric_limits<double>::infinity(),
                                 -std::numeric_limits<double>::infinity()};

  void Add(const DataReport &other);
  // Gives every rank the range and HasVolume of all. The other members stay as they are.
  void ShareWith(const Communicator &ranks);
};

// The range is that of the indices, so it is complete only once they are built.
DataReport Examine(Volumes &volumes);

// Why this data gives no surface at those isovalues, or a warning about it.
Diagnosis Diagnose(const DataReport &report, const std::vector<double> &isovalues);
// The cause, if given, replaces the status's own text.
Diagnosis Diagnose(iso_status failure, const std::string &cause = {});
// A property has a value that cannot be used.
Diagnosis DiagnoseProperty(const std::string &error);
// The memory limit has halved the surface's resolution that many times.
Diagnosis DiagnoseShortage(int level);

} // namespace isosight

#endif
