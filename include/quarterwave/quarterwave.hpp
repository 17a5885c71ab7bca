// Quarterwave: Fourier, real, sine and cosine transforms for CUDA and the CPU. C++17; needs no CUDA header.
#pragma once

#include <complex>

#include <quarterwave/buffer.hpp>
#include <quarterwave/convolution.hpp>
#include <quarterwave/errors.hpp>
#include <quarterwave/filter.hpp>
#include <quarterwave/info.hpp>
#include <quarterwave/options.hpp>
#include <quarterwave/plan.hpp>
#include <quarterwave/poisson.hpp>
#include <quarterwave/problem.hpp>
