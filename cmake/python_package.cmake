# Installs the Python source beside the generated messages, and the files that ROS tools look for.

# rosidl has already claimed the Python package and given it an empty __init__.py. Replacing that
# file at its source makes the result independent of the order of installation.
configure_file(
  uav_scheduler/__init__.py
  "${PROJECT_BINARY_DIR}/rosidl_generator_py/${PROJECT_NAME}/__init__.py"
  COPYONLY)

# An editable install leaves its own generated files in the source folder. "msg/*", unlike "msg",
# is understood by --symlink-install too.
install(DIRECTORY uav_scheduler/
  DESTINATION "${PYTHON_INSTALL_DIR}/${PROJECT_NAME}"
  PATTERN "__pycache__" EXCLUDE
  PATTERN "*.pyc" EXCLUDE
  PATTERN "*.so" EXCLUDE
  PATTERN "msg/*" EXCLUDE
  PATTERN "srv/*" EXCLUDE)

install(DIRECTORY config examples launch
  DESTINATION share/${PROJECT_NAME}
  PATTERN "__pycache__" EXCLUDE)

file(GLOB executables CONFIGURE_DEPENDS scripts/*)
install(PROGRAMS ${executables} DESTINATION lib/${PROJECT_NAME})
install(PROGRAMS scripts/uav-scheduler DESTINATION bin)
