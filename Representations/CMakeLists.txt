# A folder includes only from itself and from those below it in this list.
#   Client/   proxies, domains, and the driver that asks for steps as the view renders
#   ./        the representation, which exists on every process, and the step's round trip
#   Server/   what runs on the ranks that hold the data
#   Drawing/  what puts patches on the screen, on whichever process renders, and all use of OpenGL
#   Shared/   the settings, and a step's request and result
vtk_module_add_module(IsoSight::Representations
  FORCE_STATIC
  HEADER_DIRECTORIES
  CLASSES
    vtkIsoSightRepresentation
    vtkPVIsoSightStepInformation
    Client/vtkSMIsoSightCameraHelper
    Client/vtkSMIsoSightChartHelper
    Client/vtkSMIsoSightComponentDomain
    Client/vtkSMIsoSightRadiusDomain
    Client/vtkSMIsoSightRepresentationProxy
    Client/vtkSMIsoSightValueDomain
    Client/vtkSMIsoSightVisibleSurfaceProxy
    Client/vtkSMIsoSightWriterProxy
    Server/vtkPVIsoSightSuggestionInformation
  SOURCES
    Properties.cxx
    Client/ChosenArray.cxx
    Client/Statistics.cxx
    Client/StepClient.cxx
    Client/ViewDriver.cxx
    Client/ViewNeeds.cxx
    Drawing/ColorMapping.cxx
    Drawing/DeferredBuffers.cxx
    Drawing/DeferredShaders.cxx
    Drawing/DepthPeeling.cxx
    Drawing/FragmentBuffers.cxx
    Drawing/GLOcclusion.cxx
    Drawing/ImageBuffers.cxx
    Drawing/PatchBuffers.cxx
    Drawing/PickMesh.cxx
    Drawing/ReceivedScenes.cxx
    Drawing/StatusLabel.cxx
    Drawing/SuspendedContext.cxx
    Drawing/vtkIsoSightMapper.cxx
    Drawing/vtkIsoSightPickMapper.cxx
    Server/Refiner.cxx
    Server/WholeMesh.cxx
    Shared/Settings.cxx
    Shared/SymmetricMode.cxx)
vtk_module_link(IsoSight::Representations PRIVATE isosight_warnings ${CMAKE_DL_LIBS})
# The generated wrappers include each class's header by its bare name.
vtk_module_include(IsoSight::Representations INTERFACE
  "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/Client>"
  "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/Server>")
isosight_unity_build(IsoSight::Representations)
