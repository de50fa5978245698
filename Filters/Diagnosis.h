// Why a surface is empty or not what was asked for, in words for the user.
#ifndef IsoSight_Diagnosis_h
#define IsoSight_Diagnosis_h

#include "Volume.h"

#include <limits>

namespace isosight {

// What is known about the data. Findings from several ranks add up.
struct Findings {
  std::string Refusal;
  std::string Absence;
  std::string Notice;
  bool HasVolume = false;
  bool Indexed = true;
  std::array<double, 2> Range = {std::numeric_limits<double>::infinity(),
                                 -std::numeric_limits<double>::infinity()};

  void Add(const Findings &other);
};

Findings Examine(Volumes &volumes);

struct Diagnosis {
  std::string Text; // a sentence, or empty if all is well
  std::string Kind; // the same for complaints that differ only in their numbers
  bool IsError = false;
};

Diagnosis Diagnose(const Findings &findings, const std::vector<double> &isovalues);
Diagnosis Diagnose(iso_status failure, const std::string &cause = {});
Diagnosis DiagnoseRefusal(const std::string &fault);
Diagnosis DiagnoseShortage(int level);

// Says a complaint once, and again only after a different one, or none.
class Complaints {
public:
  void Report(vtkObject *source, const Diagnosis &diagnosis);

private:
  std::string LastKind;
};

} // namespace isosight

#endif
