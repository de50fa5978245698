/**
 * @class vtkIsoSightWriter
 * @brief Writes image data or a rectilinear grid, with its time steps, as an .isv store.
 *
 * A source that honours extents is read a slab at a time. On many ranks, the first one writes.
 */
#ifndef vtkIsoSightWriter_h
#define vtkIsoSightWriter_h

#include "vtkIsoSightFiltersModule.h"

#include <vtkAlgorithm.h>

#include <string>

class VTKISOSIGHTFILTERS_EXPORT vtkIsoSightWriter : public vtkAlgorithm {
public:
  static vtkIsoSightWriter *New();
  vtkTypeMacro(vtkIsoSightWriter, vtkAlgorithm);
  vtkIsoSightWriter(const vtkIsoSightWriter &) = delete;
  void operator=(const vtkIsoSightWriter &) = delete;

  vtkSetStdStringFromCharMacro(FileName);

  /** Else only the present step is written, as data with no time. */
  vtkSetMacro(WriteTimeSteps, bool);

  /** Samples of this value are stored as NaN, if it is used. */
  vtkSetMacro(UseMissingValue, bool);
  vtkSetMacro(MissingValue, double);

  /** Returns 0 after a failure, which leaves an earlier file as it was. */
  int Write();

protected:
  vtkIsoSightWriter();
  ~vtkIsoSightWriter() override = default;

  int FillInputPortInformation(int port, vtkInformation *info) override;

private:
  void WriteStore();

  std::string FileName;
  bool WriteTimeSteps = true;
  bool UseMissingValue = false;
  double MissingValue = 1e20;
};

#endif
