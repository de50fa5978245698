<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="IsoSightContour" class="vtkIsoSightContour" label="IsoSight Contour">
      <Documentation short_help="Extract isosurfaces of a volume."
                     long_help="Extract isosurfaces of image data or a rectilinear or structured grid, fast.">
        A drop-in for Contour on volumes. It gives the same points as one welded mesh, and carries
        the other point and cell arrays over.
      </Documentation>

      <InputProperty name="Input" command="SetInputConnection">
        <ProxyGroupDomain name="groups">
          <Group name="sources" />
          <Group name="filters" />
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type">
          <DataType value="vtkDataSet" />
        </DataTypeDomain>
        <InputArrayDomain name="input_array" attribute_type="any-except-field" />
        <Documentation>Image data, a rectilinear or structured grid, or a composite of them.</Documentation>
      </InputProperty>

      <StringVectorProperty name="SelectInputScalars" label="Contour By"
                            command="SetInputArrayToProcess" number_of_elements="5"
                            element_types="0 0 0 0 2" animateable="0">
        <ArrayListDomain name="array_list" attribute_type="Scalars">
          <RequiredProperties>
            <Property function="Input" name="Input" />
          </RequiredProperties>
        </ArrayListDomain>
        <Documentation>
          The array to contour. A cell array is first averaged to the points.
        </Documentation>
      </StringVectorProperty>

      <IntVectorProperty name="Component" command="SetComponent" number_of_elements="1"
                         default_values="-1">
        <IsoSightComponentDomain name="enum">
          <Entry text="Magnitude" value="-1" />
          <RequiredProperties>
            <Property function="Input" name="Input" />
            <Property function="ArraySelection" name="SelectInputScalars" />
          </RequiredProperties>
        </IsoSightComponentDomain>
        <Documentation>
          For an array with several components: the magnitude, or one of them.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="UseMissingValue" command="SetUseMissingValue"
                         number_of_elements="1" default_values="0">
        <BooleanDomain name="bool" />
        <Documentation>
          Leaves out the cells that touch a sample of the missing value, as it does for NaN.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="MissingValue" command="SetMissingValue"
                            number_of_elements="1" default_values="1e20">
        <Documentation>The number that stands for "no data", such as 1e20 or -9999.</Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
                                   property="UseMissingValue" value="1" />
        </Hints>
      </DoubleVectorProperty>

      <IntVectorProperty name="ComputeNormals" command="SetComputeNormals" number_of_elements="1"
                         default_values="1">
        <BooleanDomain name="bool" />
        <Documentation>Adds unit normals, which point toward lower values.</Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="ComputeGradients" command="SetComputeGradients"
                         number_of_elements="1" default_values="0">
        <BooleanDomain name="bool" />
        <Documentation>Adds the gradient of the array, in world units.</Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="ComputeScalars" command="SetComputeScalars" number_of_elements="1"
                         default_values="1">
        <BooleanDomain name="bool" />
        <Documentation>Adds each point's isovalue, under the array's name.</Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="RemoveZeroAreaTriangles" command="SetRemoveZeroAreaTriangles"
                         number_of_elements="1" default_values="0" panel_visibility="advanced">
        <BooleanDomain name="bool" />
        <Documentation>
          Collapses the triangles of no area that arise where samples equal the isovalue. A closed
          surface stays closed.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="GenerateStrips" command="SetGenerateStrips" number_of_elements="1"
                         default_values="0" panel_visibility="advanced">
        <BooleanDomain name="bool" />
        <Documentation>
          Gives the same surface as triangle strips. A strip spans many cells, so cell arrays are
          left out.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="MarkTopologyChanges" command="SetMarkTopologyChanges"
                         number_of_elements="1" default_values="0">
        <BooleanDomain name="bool" />
        <Documentation>
          Adds the cell array TopologyChanged, to colour by. It is 1 in the cells that had other
          triangles, or none, at the previous isovalue. Strips have no cell arrays.
        </Documentation>
      </IntVectorProperty>

      <IdTypeVectorProperty name="CellsTouched" command="GetCellsTouched" information_only="1"
                            number_of_elements="1" default_values="0" panel_visibility="never">
        <Documentation>The cells that the last update triangulated, on the first rank.</Documentation>
      </IdTypeVectorProperty>

      <IdTypeVectorProperty name="SlidingBytes" command="GetSlidingBytes" information_only="1"
                            number_of_elements="1" default_values="0" panel_visibility="never">
        <Documentation>The memory that the first rank keeps for the next isovalue.</Documentation>
      </IdTypeVectorProperty>

      <IntVectorProperty name="Detail" command="SetDetail" number_of_elements="1"
                         default_values="0">
        <EnumerationDomain name="enum">
          <Entry text="Full" value="0" />
          <Entry text="Focus" value="2" />
          <Entry text="Error Bound" value="3" />
          <Entry text="Distance" value="5" />
        </EnumerationDomain>
        <Documentation>
          Focus is coarser with distance from a sphere, and Error Bound where the field is smooth.
          Distance gives far fewer triangles, for printing, simulating or publishing. A closed
          surface stays closed.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="FocusPoint" command="SetFocusPoint" number_of_elements="3"
                            default_values="0 0 0" animateable="1">
        <BoundsDomain name="range" mode="normal" default_mode="mid">
          <RequiredProperties>
            <Property function="Input" name="Input" />
          </RequiredProperties>
        </BoundsDomain>
        <Documentation>The centre of the sphere of full detail.</Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="FocusRadius" command="SetFocusRadius" number_of_elements="1"
                            default_values="1" animateable="1">
        <IsoSightRadiusDomain name="range" min="0">
          <RequiredProperties>
            <Property function="Input" name="Input" />
          </RequiredProperties>
        </IsoSightRadiusDomain>
        <Documentation>The radius of the sphere of full detail.</Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="ErrorBound" command="SetErrorBound" number_of_elements="1"
                            default_values="0.5">
        <DoubleRangeDomain name="range" min="0" />
        <Documentation>
          How far merged cells may stray from the samples, in percent of the array's range.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
                                   property="Detail" value="3" />
        </Hints>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="DistanceBound" command="SetDistanceBound" number_of_elements="1"
                            default_values="0.5">
        <DoubleRangeDomain name="range" min="0" />
        <Documentation>
          How far any point of the result may be from the full surface, and the reverse, in cells.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
                                   property="Detail" value="5" />
        </Hints>
      </DoubleVectorProperty>

      <IntVectorProperty name="Device" command="SetDevice" number_of_elements="1"
                         default_values="0" panel_visibility="advanced">
        <EnumerationDomain name="enum">
          <Entry text="CPU" value="0" />
          <Entry text="OpenCL" value="1" />
        </EnumerationDomain>
        <Documentation>
          What extracts the triangles. OpenCL takes a graphics card if there is one. Where it cannot
          serve, it says so once and the CPU does the work.
        </Documentation>
      </IntVectorProperty>

      <StringVectorProperty name="DeviceUsed" command="GetDeviceUsed" information_only="1"
                            number_of_elements="1" default_values="CPU" panel_visibility="never">
        <Documentation>What made the first rank's last mesh: CPU, or a device's name.</Documentation>
      </StringVectorProperty>

      <IntVectorProperty name="OutputPointsPrecision" command="SetOutputPointsPrecision"
                         number_of_elements="1" default_values="2" panel_visibility="advanced">
        <EnumerationDomain name="enum">
          <Entry text="Single" value="0" />
          <Entry text="Double" value="1" />
          <Entry text="Same as input" value="2" />
        </EnumerationDomain>
        <Documentation>
          Double keeps the cells of a volume far from the origin apart. A volume has no points of
          its own, so the other two both give floats.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="ContourValues" label="Isosurfaces" command="SetValue"
                            animateable="1" number_of_elements="0"
                            number_of_elements_per_command="1" repeat_command="1"
                            set_number_command="SetNumberOfContours" use_index="1">
        <IsoSightValueDomain name="scalar_range">
          <RequiredProperties>
            <Property function="Input" name="Input" />
            <Property function="ArraySelection" name="SelectInputScalars" />
            <Property function="ComponentSelection" name="Component" />
            <Property function="UseMissingValue" name="UseMissingValue" />
            <Property function="MissingValue" name="MissingValue" />
          </RequiredProperties>
        </IsoSightValueDomain>
        <Documentation>
          The isovalues. At first it is the one that best splits the histogram in two.
        </Documentation>
      </DoubleVectorProperty>

      <IntVectorProperty name="GenerateTriangles" number_of_elements="1" default_values="1"
                         panel_visibility="never">
        <Documentation>Accepted for Contour's scripts. The output is always triangles.</Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="FastMode" number_of_elements="1" default_values="0"
                         panel_visibility="never">
        <Documentation>Accepted for Contour's scripts. It has no effect.</Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="HTGStrategy3D" label="Contour strategy (3D)" number_of_elements="1"
                         default_values="0" panel_visibility="never">
        <EnumerationDomain name="enum">
          <Entry text="Use Voxels" value="0" />
          <Entry text="Use Decomposed Polyhedra" value="1" />
        </EnumerationDomain>
        <Documentation>Accepted for Contour's scripts. It has no effect.</Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="UseImplicitArraysHTG" label="Reduce Output Memory Usage"
                         number_of_elements="1" default_values="0" panel_visibility="never">
        <Documentation>Accepted for Contour's scripts. It has no effect.</Documentation>
      </IntVectorProperty>

      <ProxyProperty name="Locator" label="Point Merge Method" si_class="vtkSIProperty"
                     panel_visibility="never">
        <ProxyListDomain name="proxy_list">
          <Proxy group="incremental_point_locators" name="MergePoints" />
          <Proxy group="incremental_point_locators" name="IncrementalOctreeMergePoints" />
          <Proxy group="incremental_point_locators" name="NonMergingPointLocator" />
        </ProxyListDomain>
        <Documentation>Accepted for Contour's scripts. Points are always welded.</Documentation>
      </ProxyProperty>

      <PropertyGroup label="Focus" panel_widget="InteractiveSphere">
        <Property function="Center" name="FocusPoint" />
        <Property function="Radius" name="FocusRadius" />
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
                                   property="Detail" value="2" />
        </Hints>
      </PropertyGroup>

      <PropertyGroup label="Isosurfaces">
        <Property name="ContourValues" />
      </PropertyGroup>

      <Hints>
        <Visibility replace_input="2" />
        <ShowInMenu category="IsoSight" />
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
