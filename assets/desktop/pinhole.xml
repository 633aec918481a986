<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">

  <mime-type type="model/obj">
    <comment>OBJ model</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.obj"/>
  </mime-type>

  <mime-type type="model/stl">
    <comment>STL model</comment>
    <glob pattern="*.stl"/>
  </mime-type>

  <mime-type type="model/x-ply">
    <comment>PLY model</comment>
    <glob pattern="*.ply"/>
  </mime-type>

  <mime-type type="model/gltf+json">
    <comment>glTF model</comment>
    <sub-class-of type="application/json"/>
    <glob pattern="*.gltf"/>
  </mime-type>

  <mime-type type="model/gltf-binary">
    <comment>Binary glTF model</comment>
    <glob pattern="*.glb"/>
    <magic>
      <match type="string" offset="0" value="glTF"/>
    </magic>
  </mime-type>

  <!-- VRML also uses this ending. The magic of a GLB tells the two apart. -->
  <mime-type type="model/x-vrm">
    <comment>VRM avatar</comment>
    <sub-class-of type="model/gltf-binary"/>
    <glob pattern="*.vrm"/>
  </mime-type>

  <mime-type type="model/3mf">
    <comment>3MF model</comment>
    <sub-class-of type="application/zip"/>
    <glob pattern="*.3mf"/>
  </mime-type>

  <mime-type type="model/x-fbx">
    <comment>FBX model</comment>
    <glob pattern="*.fbx"/>
  </mime-type>

  <mime-type type="model/x-gzobj">
    <comment>OBJ model (gzip-compressed)</comment>
    <sub-class-of type="application/gzip"/>
    <glob pattern="*.obj.gz"/>
  </mime-type>

  <mime-type type="model/x-gzstl">
    <comment>STL model (gzip-compressed)</comment>
    <sub-class-of type="application/gzip"/>
    <glob pattern="*.stl.gz"/>
  </mime-type>

  <mime-type type="model/x-gzply">
    <comment>PLY model (gzip-compressed)</comment>
    <sub-class-of type="application/gzip"/>
    <glob pattern="*.ply.gz"/>
  </mime-type>

  <mime-type type="model/x-gzgltf">
    <comment>glTF model (gzip-compressed)</comment>
    <sub-class-of type="application/gzip"/>
    <glob pattern="*.gltf.gz"/>
  </mime-type>

  <mime-type type="model/x-gzglb">
    <comment>Binary glTF model (gzip-compressed)</comment>
    <sub-class-of type="application/gzip"/>
    <glob pattern="*.glb.gz"/>
    <glob pattern="*.vrm.gz"/>
  </mime-type>

  <mime-type type="model/x-gz3mf">
    <comment>3MF model (gzip-compressed)</comment>
    <sub-class-of type="application/gzip"/>
    <glob pattern="*.3mf.gz"/>
  </mime-type>

  <mime-type type="model/x-gzfbx">
    <comment>FBX model (gzip-compressed)</comment>
    <sub-class-of type="application/gzip"/>
    <glob pattern="*.fbx.gz"/>
  </mime-type>

</mime-info>
