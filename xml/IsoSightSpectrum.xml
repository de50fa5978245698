<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="IsoSightSpectrum" class="vtkIsoSightSpectrum" label="IsoSight Spectrum">
      <Documentation short_help="Plot an isosurface's size and topology against the isovalue."
                     long_help="Count triangles and topology changes at many isovalues in one pass.">
        A table for finding the isovalues at which something happens. It makes no surface.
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
          The array whose isosurfaces are counted. A cell array is first averaged to the points.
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

      <IntVectorProperty name="NumberOfIsovalues" command="SetNumberOfIsovalues"
                         number_of_elements="1" default_values="256">
        <IntRangeDomain name="range" min="1" />
        <Documentation>
          The rows, at most 16384. Over the range of integer data they lie between whole numbers,
          and may be fewer.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="UseCustomRange" command="SetUseCustomRange"
                         number_of_elements="1" default_values="0">
        <BooleanDomain name="bool" />
        <Documentation>Takes the isovalues from Custom Range, not the array's range.</Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="CustomRange" command="SetCustomRange"
                            number_of_elements="2" default_values="0 1">
        <Documentation>The first and the last isovalue.</Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
                                   property="UseCustomRange" value="1" />
        </Hints>
      </DoubleVectorProperty>

      <Hints>
        <View type="XYChartView" />
        <Representation view="XYChartView" type="IsoSightSpectrumChart" />
        <Visibility replace_input="0" />
        <ShowInMenu category="IsoSight" />
      </Hints>
    </SourceProxy>
  </ProxyGroup>

  <ProxyGroup name="representations">
    <ChartRepresentationProxy name="IsoSightSpectrumChart" class="vtkXYChartRepresentation"
                              base_proxygroup="representations"
                              base_proxyname="XYChartRepresentation"
                              processes="client|dataserver|renderserver"
                              post_creation="SetChartTypeToLine">
      <Documentation>A line chart that starts with the isovalue along x.</Documentation>
      <Hints>
        <InitializationHelper class="vtkSMIsoSightChartHelper" />
      </Hints>
    </ChartRepresentationProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
