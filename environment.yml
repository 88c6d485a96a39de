# All that scripts/run and scripts/test need, from conda-forge:
#     conda env create --file environment.yml && conda activate tuckercb
# The scripts read this list too, and add what an active environment lacks.
name: tuckercb
channels:
  - conda-forge
  - nodefaults
dependencies:
  # use
  - gnuradio-core>=3.10.5,<3.11
  - gnuradio-grc
  - gnuradio-qtgui
  - qwt=6.3.0=*_0  # Later builds are for Qt 6, beside which the Qt sinks abort.
  - gnuradio-zeromq
  - numpy
  - scipy
  - h5py
  - matplotlib-base
  - tqdm
  - threadpoolctl
  # build
  - cxx-compiler
  - cmake>=3.23
  - ninja
  - pkg-config
  - pybind11
  - eigen>=3.4
  - libhwy
  - libboost-devel
  - fftw
  - gmp
  - volk
  - pyyaml
  # test
  - cppunit
  - distributed
  - gnuradio-uhd
  - gnuradio-soapy
