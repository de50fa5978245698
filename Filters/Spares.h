// Memory that a filter's earlier outputs have given back, for its next one. The first touch of
// fresh memory takes as long as moving a surface's points.
#ifndef IsoSight_Spares_h
#define IsoSight_Spares_h

#include <vtkDataArray.h>
#include <vtkSmartPointer.h>

namespace isosight {

class Spares {
public:
  Spares() = default;
  ~Spares();
  Spares(const Spares &) = delete;
  void operator=(const Spares &) = delete;

  // As isosight::NewArray. Its memory comes back only when VTK frees it, so nobody holds it then.
  vtkSmartPointer<vtkDataArray> NewArray(int vtkType, int components, vtkIdType tuples,
                                         const char *name) const;
  // Frees what has come back.
  void Clear() const;
};

} // namespace isosight

#endif
