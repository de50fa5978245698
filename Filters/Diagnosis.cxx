#include "Diagnosis.h"

#include <algorithm>
#include <cmath>
#include <sstream>

namespace isosight {
namespace {

Diagnosis Error(const std::string &cause) {
  return {"IsoSight cannot make the isosurface: " + cause + ".", cause, true};
}

template <typename... Words> Diagnosis Warning(const char *kind, const Words &...words) {
  std::ostringstream text;
  text.precision(12);
  (text << ... << words);
  return {text.str(), kind, false};
}

} // namespace

void Findings::Add(const Findings &other) {
  this->Refusal = this->Refusal.empty() ? other.Refusal : this->Refusal;
  this->Absence = this->Absence.empty() ? other.Absence : this->Absence;
  this->Notice = this->Notice.empty() ? other.Notice : this->Notice;
  this->HasVolume = this->HasVolume || other.HasVolume;
  this->Indexed = this->Indexed && other.Indexed;
  this->Range = {std::min(this->Range[0], other.Range[0]),
                 std::max(this->Range[1], other.Range[1])};
}

Findings Examine(Volumes &volumes) {
  Findings all{volumes.Refusal, volumes.Absence, volumes.Notice};
  for (Volume &volume : volumes.Usable) {
    Findings one{{}, {}, {}, true, iso_index_complete(volume.GetIndex())};
    std::array<double, 2> range{};
    if (iso_index_range(volume.GetIndex(), range.data()))
      one.Range = range;
    all.Add(one);
  }
  return all;
}

Diagnosis Diagnose(const Findings &findings, const std::vector<double> &isovalues) {
  if (!findings.Refusal.empty())
    return Error(findings.Refusal);
  if (!findings.HasVolume)
    return findings.Absence.empty() ? Diagnosis{} : Error(findings.Absence);
  if (!findings.Indexed)
    return {};
  const auto [low, high] = findings.Range;
  if (low > high)
    return Warning("not finite",
                   "There is no isosurface: every value of the array is NaN or infinite.");
  if (low == high)
    return Warning("constant", "There is no isosurface: the array is constant, at ", low, ".");
  if (std::any_of(isovalues.begin(), isovalues.end(),
                  [](double value) { return std::isnan(value); }))
    return Warning("NaN", "There is no isosurface for an isovalue that is NaN.");
  const auto inRange = [&](double value) {
    return value >= findings.Range[0] && value <= findings.Range[1];
  };
  if (!isovalues.empty() && std::none_of(isovalues.begin(), isovalues.end(), inRange))
    return Warning("range", "There is no isosurface: the isovalue ", isovalues.front(),
                   " is outside the array's range, ", low, " to ", high, ".");
  return findings.Notice.empty() ? Diagnosis{} : Warning("notice", findings.Notice);
}

Diagnosis Diagnose(iso_status failure, const std::string &cause) {
  return failure == ISO_OK ? Diagnosis{} : Error(cause.empty() ? iso_status_text(failure) : cause);
}

Diagnosis DiagnoseRefusal(const std::string &fault) {
  return {fault + ", so its earlier value stays in use.", fault, true};
}

Diagnosis DiagnoseShortage(int level) {
  return Warning("memory", "The isosurface does not fit IsoMemoryLimit, so it is shown at 1/",
                 int64_t{1} << level, " of the resolution.");
}

void Complaints::Report(vtkObject *source, const Diagnosis &diagnosis) {
  if (diagnosis.Kind == this->LastKind)
    return;
  this->LastKind = diagnosis.Kind;
  if (diagnosis.IsError) {
    vtkErrorWithObjectMacro(source, << diagnosis.Text);
  } else if (!diagnosis.Text.empty()) {
    vtkWarningWithObjectMacro(source, << diagnosis.Text);
  }
}

} // namespace isosight
