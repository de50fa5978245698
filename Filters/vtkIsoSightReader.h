/**
 * @class vtkIsoSightReader
 * @brief Opens an .isv store.
 *
 * Its output is a preview: one region at one level. The Isosurface representation and
 * vtkIsoSightContour, when they are connected to it directly, read the store itself instead. They
 * find it through the pipeline, so nothing that a filter has changed is ever taken for the store.
 */
#ifndef vtkIsoSightReader_h
#define vtkIsoSightReader_h

#include "vtkIsoSightFiltersModule.h"

#include <vtkDataObjectAlgorithm.h>

#include <memory>
#include <string>

#ifndef __VTK_WRAP__
namespace isosight {
struct StoredStep;
} // namespace isosight
#endif

class VTKISOSIGHTFILTERS_EXPORT vtkIsoSightReader : public vtkDataObjectAlgorithm {
public:
  static vtkIsoSightReader *New();
  vtkTypeMacro(vtkIsoSightReader, vtkDataObjectAlgorithm);
  vtkIsoSightReader(const vtkIsoSightReader &) = delete;
  void operator=(const vtkIsoSightReader &) = delete;

  void SetFileName(const char *name);
  const char *GetFileName() const { return this->FileName.c_str(); }

  /** Level L has every 2^L-th sample. At -1, the default, it is the finest of about 128^3. */
  vtkSetMacro(Level, int);

  /** An extent of the full volume. An empty one, the default, stands for all of it. */
  vtkSetVector6Macro(Region, int);
  vtkGetVector6Macro(WholeExtent, int);

  /** What the output is, in words. */
  const char *GetSummary() const { return this->Summary.c_str(); }

#ifndef __VTK_WRAP__
  /** What the last output is a preview of. It has no store if that update failed. */
  const isosight::StoredStep &GetStoredStep() const;
#endif

protected:
  vtkIsoSightReader();
  ~vtkIsoSightReader() override;

  int RequestDataObject(vtkInformation *, vtkInformationVector **, vtkInformationVector *) override;
  int RequestInformation(vtkInformation *, vtkInformationVector **,
                         vtkInformationVector *) override;
  int RequestData(vtkInformation *, vtkInformationVector **, vtkInformationVector *) override;

private:
  void Describe(vtkInformation *output);
  void Read(vtkInformation *output);
#ifndef __VTK_WRAP__
  template <typename Work> void RunAndReport(const Work &work);
#endif

  std::string FileName;
  int Level = -1;
  int Region[6] = {0, -1, 0, -1, 0, -1};
  int WholeExtent[6] = {0, -1, 0, -1, 0, -1};
  std::string Summary;

  struct Internals;
  std::unique_ptr<Internals> State;
};

#endif
