<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <IsoSightVisibleSurfaceProxy name="IsoSightVisibleSurface" class="vtkIsoSightVisibleSurface"
                                 label="IsoSight Visible Surface" base_proxygroup="filters"
                                 base_proxyname="IsoSightContour">
      <Documentation short_help="Extract the visible part of an isosurface."
                     long_help="Extract the part of an isosurface that a camera sees.">
        From that camera and at that image size, the result looks like the whole surface. The
        camera starts as the active view's.
      </Documentation>

      <Property name="UseViewCamera" command="Modified" panel_widget="command_button">
        <Documentation>Takes the camera and the image size from the active view.</Documentation>
      </Property>

      <!-- With a default, a script's value that equals it would count as not given, and a trace
           would leave it out. Either way the active view's would take its place. -->
      <DoubleVectorProperty name="CameraPosition" command="SetCameraPosition"
                            number_of_elements="3" default_values="none">
        <Documentation>Where the camera is.</Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="CameraFocalPoint" command="SetCameraFocalPoint"
                            number_of_elements="3" default_values="none">
        <Documentation>The point that it looks at.</Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="CameraViewUp" command="SetCameraViewUp"
                            number_of_elements="3" default_values="none">
        <Documentation>The direction that is up in its picture.</Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="CameraViewAngle" command="SetCameraViewAngle"
                            number_of_elements="1" default_values="none">
        <Documentation>The height of a perspective picture, in degrees.</Documentation>
      </DoubleVectorProperty>

      <IntVectorProperty name="CameraParallelProjection" command="SetCameraParallelProjection"
                         number_of_elements="1" default_values="none">
        <BooleanDomain name="bool" />
        <Documentation>Whether the projection is parallel.</Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="CameraParallelScale" command="SetCameraParallelScale"
                            number_of_elements="1" default_values="none">
        <Documentation>Half the height of a parallel picture, in world units.</Documentation>
      </DoubleVectorProperty>

      <IntVectorProperty name="ImageSize" command="SetImageSize"
                         number_of_elements="2" default_values="none">
        <Documentation>The picture's width and height, up to 16384 pixels each.</Documentation>
      </IntVectorProperty>

      <PropertyGroup label="Camera">
        <Property name="UseViewCamera" />
        <Property name="CameraPosition" />
        <Property name="CameraFocalPoint" />
        <Property name="CameraViewUp" />
        <Property name="CameraViewAngle" />
        <Property name="CameraParallelProjection" />
        <Property name="CameraParallelScale" />
        <Property name="ImageSize" />
      </PropertyGroup>

      <Hints>
        <InitializationHelper class="vtkSMIsoSightCameraHelper" />
        <Visibility replace_input="2" />
        <ShowInMenu category="IsoSight" />
      </Hints>
    </IsoSightVisibleSurfaceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
