/**
 * @class vtkIsoSightSpectrum
 * @brief A table of the isosurface's size and topology against the isovalue.
 *
 * It takes vtkIsoSightContour's input, and makes no surface. On many ranks the first has the table.
 */
#ifndef vtkIsoSightSpectrum_h
#define vtkIsoSightSpectrum_h

#include "vtkIsoSightFiltersModule.h"

#include <vtkTableAlgorithm.h>

class VTKISOSIGHTFILTERS_EXPORT vtkIsoSightSpectrum : public vtkTableAlgorithm {
public:
  static vtkIsoSightSpectrum *New();
  vtkTypeMacro(vtkIsoSightSpectrum, vtkTableAlgorithm);
  vtkIsoSightSpectrum(const vtkIsoSightSpectrum &) = delete;
  void operator=(const vtkIsoSightSpectrum &) = delete;

  /** Of an array with several: -1, the default, for the magnitude. */
  vtkSetMacro(Component, int);
  /** Samples of this value count as NaN, if it is used. */
  vtkSetMacro(UseMissingValue, bool);
  vtkSetMacro(MissingValue, double);

  /** Integer data may get fewer, as its isovalues lie between whole numbers. */
  vtkSetMacro(NumberOfIsovalues, int);
  /** The first and the last isovalue, in place of the array's range. */
  vtkSetMacro(UseCustomRange, bool);
  vtkSetVector2Macro(CustomRange, double);

protected:
  vtkIsoSightSpectrum() = default;
  ~vtkIsoSightSpectrum() override = default;

  int FillInputPortInformation(int port, vtkInformation *info) override;
  int RequestUpdateExtent(vtkInformation *, vtkInformationVector **,
                          vtkInformationVector *) override;
  int RequestData(vtkInformation *, vtkInformationVector **, vtkInformationVector *) override;

private:
  const char *CheckProperties() const;

  int Component = -1;
  bool UseMissingValue = false;
  double MissingValue = 1e20;
  int NumberOfIsovalues = 256;
  bool UseCustomRange = false;
  double CustomRange[2] = {0, 1};
};

#endif
