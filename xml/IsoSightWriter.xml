<ServerManagerConfiguration>
  <ProxyGroup name="writers">
    <IsoSightWriterProxy name="IsoSightWriter" class="vtkIsoSightWriter" label="IsoSight Writer"
                         supports_parallel="1">
      <Documentation short_help="Write an IsoSight store.">
        Writes a volume, with its numeric arrays and its time steps, as one .isv file.
      </Documentation>

      <InputProperty name="Input" command="SetInputConnection">
        <ProxyGroupDomain name="groups">
          <Group name="sources" />
          <Group name="filters" />
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type">
          <DataType value="vtkDataSet" />
        </DataTypeDomain>
        <Documentation>Image data or a rectilinear grid, alone or as a set's only block.</Documentation>
      </InputProperty>

      <StringVectorProperty name="FileName" command="SetFileName" number_of_elements="1"
                            panel_visibility="never">
        <Documentation>The .isv file. It appears only when it is complete.</Documentation>
      </StringVectorProperty>

      <IntVectorProperty name="WriteTimeSteps" command="SetWriteTimeSteps" number_of_elements="1"
                         default_values="1">
        <BooleanDomain name="bool" />
        <Documentation>Writes every time step, and not only the present one.</Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="UseMissingValue" command="SetUseMissingValue"
                         number_of_elements="1" default_values="0">
        <BooleanDomain name="bool" />
        <Documentation>
          Stores the missing value as NaN, in every array. Integers that could be that value are
          stored as floats or doubles.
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

      <Hints>
        <Property name="Input" show="0" />
        <Property name="FileName" show="0" />
        <WriterFactory extensions="isv" file_description="IsoSight store" />
      </Hints>
    </IsoSightWriterProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
