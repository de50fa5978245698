/**
 * @class vtkIsoSightVolumeReader
 * @brief Reads into memory what "isosight convert" reads, with the same importers.
 *
 * Several volumes are time steps, and several single slices are one volume. It reads only the
 * extent that is asked for, so each rank holds its own part.
 */
#ifndef vtkIsoSightVolumeReader_h
#define vtkIsoSightVolumeReader_h

#include "vtkIsoSightFiltersModule.h"

#include <vtkImageAlgorithm.h>

#include <memory>
#include <string>
#include <vector>

class VTKISOSIGHTFILTERS_EXPORT vtkIsoSightVolumeReader : public vtkImageAlgorithm {
public:
  static vtkIsoSightVolumeReader *New();
  vtkTypeMacro(vtkIsoSightVolumeReader, vtkImageAlgorithm);
  vtkIsoSightVolumeReader(const vtkIsoSightVolumeReader &) = delete;
  void operator=(const vtkIsoSightVolumeReader &) = delete;

  void AddFileName(const char *name);
  void RemoveAllFileNames();

  /** By its name, or for a folder by what it holds. */
  static int CanReadFile(const char *name);

  /** An iso_space to turn a medical scan into. At 0, the default, it keeps its own. */
  void SetSpace(int space);

#ifndef __VTK_WRAP__
  const std::vector<std::string> &GetFileNames() const {
    return this->FileNames;
  }
#endif

protected:
  vtkIsoSightVolumeReader();
  ~vtkIsoSightVolumeReader() override;

  int RequestInformation(vtkInformation *, vtkInformationVector **,
                         vtkInformationVector *) override;
  int RequestData(vtkInformation *, vtkInformationVector **, vtkInformationVector *) override;

private:
  void Describe(vtkInformation *output);
  void Read(vtkInformation *output);
  void Report(const std::string &cause);

  std::vector<std::string> FileNames;
  int Space = 0;

  struct Internals;
  std::unique_ptr<Internals> State;
};

#endif
