// Guards against what VTK's readers get wrong without reporting an error.
#ifndef IsoSight_ReaderChecks_h
#define IsoSight_ReaderChecks_h

class vtkAlgorithm;

namespace isosight {

// Whether the algorithm gives the same samples a slab at a time as it does all at once.
bool MayStream(vtkAlgorithm *algorithm);

// Whether it reads a file series whose present file has another extent than the first.
bool HasChangedSize(vtkAlgorithm *algorithm);

// Throws Failure if it reads a MetaImage file whose samples are cut short.
void CheckMetaImage(vtkAlgorithm *algorithm);

} // namespace isosight

#endif
