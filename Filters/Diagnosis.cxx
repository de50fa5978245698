#include "Diagnosis.h"

#include <algorithm>
#include <cmath>
#include <sstream>

namespace isosight {
namespace {

Diagnosis ErrorOf(const std::string &cause) {
  return {"IsoSight cannot make the isosurface: " + cause + ".", cause, true};
}

template <typename... Words> Diagnosis WarningOf(const char *kind, const Words &...words) {
  std::ostringstream text;
  text.precision(12);
  (text << ... << words);
  return {text.str(), kind, false};
}

} // namespace

void DataReport::Add(const DataReport &other) {
  this->Error = this->Error.empty() ? other.Error : this->Error;
  this->WhyEmpty = this->WhyEmpty.empty() ? other.WhyEmpty : this->WhyEmpty;
  this->Warning = this->Warning.empty() ? other.Warning : this->Warning;
  this->HasVolume = this->HasVolume || other.HasVolume;
  this->Indexed = this->Indexed && other.Indexed;
  this->Range = {std::min(this->Range[0], other.Range[0]),
                 std::max(this->Range[1], other.Range[1])};
}

void DataReport::ShareWith(const Communicator &ranks) {
  this->Range = {ranks.AllReduce(this->Range[0], vtkCommunicator::MIN_OP),
                 ranks.AllReduce(this->Range[1], vtkCommunicator::MAX_OP)};
  this->HasVolume = ranks.OnAnyRank(this->HasVolume);
}

DataReport Examine(Volumes &volumes) {
  DataReport all{volumes.Error, volumes.WhyEmpty, volumes.Warning};
  for (Volume &volume : volumes.Usable) {
    DataReport one{{}, {}, {}, true, iso_index_complete(volume.GetIndex())};
    std::array<double, 2> range{};
    if (iso_index_range(volume.GetIndex(), range.data()))
      one.Range = range;
    all.Add(one);
  }
  return all;
}

Diagnosis Diagnose(const DataReport &report, const std::vector<double> &isovalues) {
  if (!report.Error.empty())
    return ErrorOf(report.Error);
  if (!report.HasVolume)
    return report.WhyEmpty.empty() ? Diagnosis{} : ErrorOf(report.WhyEmpty);
  if (!report.Indexed)
    return {};
  const auto [low, high] = report.Range;
  if (low > high)
    return WarningOf("not finite", "There is no isosurface: every value of the array is NaN or "
                                   "infinite, or the missing value.");
  if (low == high)
    return WarningOf("constant", "There is no isosurface: the array is constant, at ", low, ".");
  if (std::any_of(isovalues.begin(), isovalues.end(),
                  [](double value) { return std::isnan(value); }))
    return WarningOf("NaN", "There is no isosurface for an isovalue that is NaN.");
  const auto inRange = [&](double value) {
    return value >= report.Range[0] && value <= report.Range[1];
  };
  if (!isovalues.empty() && std::none_of(isovalues.begin(), isovalues.end(), inRange))
    return WarningOf("range", "There is no isosurface: the isovalue ", isovalues.front(),
                     " is outside the array's range, ", low, " to ", high, ".");
  return report.Warning.empty() ? Diagnosis{} : WarningOf("notice", report.Warning);
}

Diagnosis Diagnose(iso_status failure, const std::string &cause) {
  return failure == ISO_OK ? Diagnosis{}
                           : ErrorOf(cause.empty() ? iso_status_text(failure) : cause);
}

Diagnosis DiagnoseProperty(const std::string &error) {
  return {error + ", so its earlier value stays in use.", error, true};
}

Diagnosis DiagnoseShortage(int level) {
  return WarningOf("memory", "The isosurface does not fit IsoMemoryLimit, so it is shown at 1/",
                   int64_t{1} << level, " of the resolution.");
}

} // namespace isosight
