# This component only brings in WAMR, through idf_component.yml.
idf_component_register()
