/**
 * @class vtkPVIsoSightSuggestionInformation
 * @brief A first isovalue for a source's output, from the histograms on its ranks. Given a
 * missing value, it also has the range of the other values.
 */
#ifndef vtkPVIsoSightSuggestionInformation_h
#define vtkPVIsoSightSuggestionInformation_h

#include "vtkIsoSightRepresentationsModule.h"

#include <vtkPVInformation.h>

#include <string>

class VTKISOSIGHTREPRESENTATIONS_EXPORT vtkPVIsoSightSuggestionInformation
    : public vtkPVInformation {
public:
  static vtkPVIsoSightSuggestionInformation *New();
  vtkTypeMacro(vtkPVIsoSightSuggestionInformation, vtkPVInformation);
  vtkPVIsoSightSuggestionInformation(const vtkPVIsoSightSuggestionInformation &) = delete;
  void operator=(const vtkPVIsoSightSuggestionInformation &) = delete;

  void SetArray(int port, const char *name, bool onCells, int component);
  void SetMissingValue(bool use, double value);

  /** The weight is 0 if the samples that were looked at are all the same. */
  vtkGetMacro(Isovalue, double);
  vtkGetMacro(Weight, double);
  /** The least is the greater if there is no such value. */
  vtkGetVector2Macro(Range, double);

  void CopyParametersToStream(vtkMultiProcessStream &stream) override;
  void CopyParametersFromStream(vtkMultiProcessStream &stream) override;
  void CopyFromObject(vtkObject *object) override;
  void AddInformation(vtkPVInformation *other) override;
  void CopyToStream(vtkClientServerStream *stream) override;
  void CopyFromStream(const vtkClientServerStream *stream) override;

protected:
  vtkPVIsoSightSuggestionInformation() = default;
  ~vtkPVIsoSightSuggestionInformation() override = default;

private:
  void Consider(double isovalue, double weight);
  void Widen(const double range[2]);

  int Port = 0;
  std::string Name;
  bool OnCells = false;
  int Component = -1;
  bool UseMissingValue = false;
  double MissingValue = 0;
  double Range[2] = {VTK_DOUBLE_MAX, VTK_DOUBLE_MIN};
  double Isovalue = 0;
  double Weight = 0;
};

#endif
