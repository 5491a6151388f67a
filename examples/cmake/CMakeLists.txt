# cmake -B build -DCMAKE_BUILD_TYPE=Release -DCMAKE_PREFIX_PATH=PREFIX && cmake --build build
cmake_minimum_required(VERSION 3.20)
project(example C)

find_package(merkgen 0.1 REQUIRED)
merkgen_add_integrator(relaxation PROBLEM relaxation.lua)

add_executable(main main.c)
target_link_libraries(main PRIVATE relaxation)
