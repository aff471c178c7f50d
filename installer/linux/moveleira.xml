<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-moveleira">
    <comment>Moveleira project</comment>
    <comment xml:lang="pt">Projeto do Moveleira</comment>
    <sub-class-of type="application/json"/>
    <icon name="moveleira"/>
    <glob pattern="*.moveleira"/>
  </mime-type>
</mime-info>
