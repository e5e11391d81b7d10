<!-- SPDX-License-Identifier: GPL-2.0-only -->
<!-- The url names a clone in bake's contrib/pcsma, as seen from where bake runs git. -->
<configuration>
  <modules>
    <module name="pcsma" type="ns-contrib" min_version="ns-3.37">
      <source type="git">
        <attribute name="url" value="../../contrib/pcsma"/>
        <attribute name="branch" value="main"/>
        <attribute name="module_directory" value="pcsma"/>
      </source>
      <build type="none"/>
    </module>
  </modules>
</configuration>
