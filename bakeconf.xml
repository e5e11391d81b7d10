<!-- SPDX-License-Identifier: GPL-2.0-only -->
<!-- For bake's contrib folder. Set the url to that of the repository, or to the path of a clone. -->
<configuration>
  <modules>
    <module name="pcsma" type="ns-contrib" min_version="ns-3.37">
      <source type="git">
        <attribute name="url" value="URL-OF-PCSMA"/>
        <attribute name="module_directory" value="pcsma"/>
      </source>
      <build type="none"/>
    </module>
  </modules>
</configuration>
