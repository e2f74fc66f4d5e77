# Generates uav_scheduler.msg and uav_scheduler.srv from every file in msg/ and srv/.

set(message_dependencies builtin_interfaces geometry_msgs std_msgs)
foreach(dependency IN LISTS message_dependencies)
  find_package(${dependency} REQUIRED)
endforeach()
# Services need this one; finding it now lets the loop below repair its target too.
find_package(service_msgs REQUIRED)

# The ROS wheels name include folders of the machine that built them, and CMake stops at a folder
# that does not exist. With a system ROS this changes nothing.
foreach(dependency IN LISTS message_dependencies ITEMS service_msgs)
  set(target ${dependency}::${dependency}__rosidl_generator_py)
  if(TARGET ${target})
    get_target_property(folders ${target} INTERFACE_INCLUDE_DIRECTORIES)
    set(existing "")
    foreach(folder IN LISTS folders)
      if(EXISTS "${folder}")
        list(APPEND existing "${folder}")
      endif()
    endforeach()
    set_target_properties(${target} PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${existing}")
  endif()
endforeach()

if(UAV_SCHEDULER_FOR_PIP)
  # rclpy uses the C type support alone, and the C++ one is most of the compile time.
  list(FILTER AMENT_EXTENSIONS_rosidl_generate_idl_interfaces EXCLUDE REGEX "^[a-z_]+_cpp:")
endif()

file(GLOB interfaces CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}" msg/*.msg srv/*.srv)
rosidl_generate_interfaces(${PROJECT_NAME} ${interfaces} DEPENDENCIES ${message_dependencies})

# The wheels' generator exports Python's and NumPy's include folders, which CMake refuses when they
# lie inside the source folder, as those of .venv do. Only this build needs them.
set(target ${PROJECT_NAME}__rosidl_generator_py)
get_target_property(folders ${target} INTERFACE_INCLUDE_DIRECTORIES)
if(folders)
  set_target_properties(${target} PROPERTIES
    INTERFACE_INCLUDE_DIRECTORIES "$<BUILD_INTERFACE:${folders}>")
endif()
