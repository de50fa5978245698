<ServerManagerConfiguration>
  <ProxyGroup name="internal_sources">
    <SourceProxy name="IsoSightVolumeReaderBase" class="vtkIsoSightVolumeReader">
      <StringVectorProperty name="FileNames" command="AddFileName" clean_command="RemoveAllFileNames"
                            repeat_command="1" number_of_elements="0" panel_visibility="never">
        <FileListDomain name="files" />
        <Documentation>
          One volume, several that are time steps, or the single slices of one volume.
        </Documentation>
      </StringVectorProperty>

      <IntVectorProperty name="Space" command="SetSpace" number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry text="As in the File" value="0" />
          <Entry text="RAS" value="1" />
          <Entry text="LPS" value="3" />
        </EnumerationDomain>
        <Documentation>
          NIfTI is in RAS, and most NRRD and MetaImage files are in LPS, which is half a turn from
          it. Choose one space for scans that belong together.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="TimestepValues" information_only="1" repeatable="1">
        <TimeStepsInformationHelper />
        <Documentation>The times of the steps.</Documentation>
      </DoubleVectorProperty>
    </SourceProxy>
  </ProxyGroup>

  <ProxyGroup name="sources">
    <SourceProxy name="IsoSightVolumeReader" class="vtkIsoSightVolumeReader"
                 label="IsoSight Volume Reader"
                 base_proxygroup="internal_sources" base_proxyname="IsoSightVolumeReaderBase">
      <Documentation short_help="Open a NIfTI, Zarr, NRRD, MetaImage or TIFF volume."
                     long_help="Open any volume that isosight convert reads, with no conversion.">
        It keeps the volume's orientation, channels and time steps. Each rank reads its own part.
      </Documentation>
      <Hints>
        <ReaderFactory extensions="nii nii.gz" file_description="NIfTI volumes (IsoSight)" />
        <ReaderFactory extensions="zarr" filename_patterns="*.zarr/*" is_directory="1"
                       file_description="Zarr folders (IsoSight)" />
        <ReaderFactory filename_patterns="zarr.json .zarray .zattrs .zgroup"
                       file_description="Zarr metadata (IsoSight)" />
        <RepresentationType view="RenderView" type="Isosurface" />
      </Hints>
    </SourceProxy>

    <!-- OpenDataFile takes the first reader by name. This one's comes after those of ParaView's own
         readers, so scripts keep them, and the GUI offers the choice. -->
    <SourceProxy name="ZZIsoSightVolumeReader" class="vtkIsoSightVolumeReader"
                 label="IsoSight Volume Reader (Alternative)"
                 base_proxygroup="internal_sources" base_proxyname="IsoSightVolumeReaderBase">
      <Documentation short_help="Open a NRRD, MetaImage, TIFF or Analyze volume."
                     long_help="The IsoSight Volume Reader, for formats that ParaView reads too.">
        It keeps the volume's orientation, channels and time steps. Each rank reads its own part.
      </Documentation>
      <Hints>
        <ReaderFactory extensions="nrrd nhdr mha mhd tif tiff hdr hdr.gz"
                       file_description="NRRD, MetaImage, TIFF and Analyze volumes (IsoSight)" />
        <RepresentationType view="RenderView" type="Isosurface" />
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
