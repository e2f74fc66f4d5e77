cmake_minimum_required(VERSION 3.20)
project(uav_scheduler C CXX)

option(UAV_SCHEDULER_FOR_PIP "Build only the messages, and only for Python" OFF)

find_package(ament_cmake REQUIRED)
find_package(ament_cmake_python REQUIRED)
find_package(rosidl_default_generators REQUIRED)

include(cmake/messages.cmake)
if(NOT UAV_SCHEDULER_FOR_PIP)
  include(cmake/python_package.cmake)
endif()

ament_export_dependencies(rosidl_default_runtime)
ament_package()
