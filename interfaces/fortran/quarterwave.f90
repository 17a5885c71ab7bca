! Quarterwave for Fortran 2018. Compile this file with your program, and link libquarterwave.
!
! Shapes, strides and dimensions are in Fortran's own order, counted from 1. Data is an array of any rank, on the
! host or on a device, or qw_address of a pointer. A call with no output is in place. A failure stops the program
! with its cause, unless the call has `stat`; `errmsg` then gets the cause. docs/fortran.md has more.
include "quarterwave_types.inc"
include "quarterwave_arguments.inc"
include "quarterwave_c.inc"

module quarterwave_plans
  use quarterwave_c, library_error => c_last_error
  implicit none
  private
  public :: qw_plan, qw_address, qw_wall, qw_version, qw_next_fast_length
  public :: qw_plan_transform, qw_forward, qw_inverse, qw_plan_filter, qw_filter, qw_plan_poisson, qw_solve
  public :: qw_plan_convolution, qw_spectrum_size, qw_prepare_kernel, qw_convolve
  public :: qw_plan_exact_convolution, qw_convolve_exact
  public :: qw_output_shape, qw_workspace_size, qw_describe, qw_destroy_plan

  !> Any kind of plan. A copy refers to the same plan.
  type :: qw_plan
    private
    type(c_ptr) :: handle = c_null_ptr
    type(plan_layout) :: layout
    type(array_layout) :: kernel_spectrum
  end type

  ! The module quarterwave_mpi extends these to distributed plans.
  interface qw_plan_transform; module procedure plan_transform; end interface
  interface qw_forward; module procedure forward; end interface
  interface qw_inverse; module procedure inverse; end interface
  interface qw_plan_filter; module procedure plan_filter; end interface
  interface qw_filter; module procedure filter; end interface
  interface qw_plan_poisson; module procedure plan_poisson; end interface
  interface qw_solve; module procedure solve; end interface
  interface qw_workspace_size; module procedure workspace_size; end interface
  interface qw_describe; module procedure describe; end interface
  interface qw_destroy_plan; module procedure destroy_plan; end interface

contains

  include "quarterwave_status.inc"

  subroutine take_workspace(run, plan, workspace, address)
    type(outcome), intent(inout) :: run
    type(qw_plan), intent(in) :: plan
    type(*), intent(in), optional, target :: workspace(..)
    type(c_ptr), intent(out) :: address
    type(qw_data) :: data
    address = c_null_ptr
    if (.not. present(workspace) .or. .not. c_associated(plan%handle)) return
    data = data_of(workspace)
    address = data%address
    if (data%elements < 0) return
    if (data%elements * data%element_bytes < workspace_size(plan) .or. data%has_gaps /= 0) call refuse(run, &
      "the workspace must be " // decimal(int(workspace_size(plan), c_int64_t)) // " contiguous bytes")
  end subroutine

  !> The data that a type(c_ptr), a type(c_devptr) or an integer(c_intptr_t) points to.
  type(qw_data) function qw_address(pointer)
    type(*), intent(in), target :: pointer
    type(c_ptr), pointer :: address
    call c_f_pointer(c_loc(pointer), address)
    qw_address = qw_data(address)
  end function

  !> The values on the qw_low or qw_high wall of a dimension. They are not copied, so they must be a variable.
  type(qw_wall_values) function qw_wall(dim, side, values)
    integer, intent(in) :: dim, side
    type(*), intent(in), target :: values(..)
    qw_wall = qw_wall_values(dim, side, data_of(values))
  end function

  function qw_version()
    character(:), allocatable :: qw_version
    qw_version = text_at(c_version())
  end function

  integer function qw_next_fast_length(length, real)
    integer, intent(in) :: length
    logical, intent(in), optional :: real
    integer(c_int64_t) :: fast
    call insist(c_next_fast_length(int(length, c_int64_t), flag_of(real), fast))
    qw_next_fast_length = int(fast)
  end function

  subroutine plan_transform(plan, precision, domain, shape, axes, norm, signal_strides, spectrum_strides, options, &
                            stat, errmsg)
    type(qw_plan), intent(out) :: plan
    integer, intent(in) :: precision, domain, shape(:)
    type(qw_axis), intent(in), optional :: axes(:)
    integer, intent(in), optional :: norm, signal_strides(:), spectrum_strides(:)
    type(qw_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: run
    type(c_pruned_axis), allocatable :: list(:)
    integer(c_int64_t), allocatable :: from(:), to(:)
    plan%layout%rank = size(shape)
    call take_axes(run, axes, size(shape), list, factors_allowed=.false.)
    call take_strides(run, signal_strides, size(shape), from)
    call take_strides(run, spectrum_strides, size(shape), to)
    if (run%status == qw_success) call note(run, c_plan_transform(plan%handle, precision, domain, size(shape), &
      reversed(shape), size(list), list, given_or(norm, qw_norm_backward), from, to, options), size(shape))
    if (run%status == qw_success) then
      plan%layout%input = layout_of(precision, domain == qw_complex, shape, signal_strides, domain == qw_real_to_complex)
      plan%layout%output = layout_of(precision, domain /= qw_real, qw_output_shape(plan), spectrum_strides, &
                                     domain == qw_real_to_complex)
    end if
    call report(run, stat, errmsg)
  end subroutine

  !> Any call that takes one array to another.
  subroutine run_on_two(function, plan, input, output, from, to, stream, workspace, stat, errmsg)
    procedure(c_transform) :: function
    type(qw_plan), intent(in) :: plan
    type(*), target :: input(..)
    type(*), optional, target :: output(..), workspace(..)
    type(array_layout), intent(in) :: from, to
    integer(qw_stream_kind), intent(in), optional :: stream
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: run
    type(c_ptr) :: arrays(2), scratch
    call take_arrays(run, input, output, from, to, arrays)
    call take_workspace(run, plan, workspace, scratch)
    if (run%status == qw_success) &
      call note(run, function(plan%handle, arrays(1), arrays(2), stream_of(stream), scratch), plan%layout%rank)
    call report(run, stat, errmsg)
  end subroutine

  !> The same with a second input.
  subroutine run_on_three(function, plan, input, second, output, layout, name, stream, workspace, stat, errmsg)
    procedure(c_product) :: function
    type(qw_plan), intent(in) :: plan
    type(*), target :: input(..)
    type(*), optional, target :: second(..), output(..), workspace(..)
    type(array_layout), intent(in) :: layout
    character(*), intent(in) :: name
    integer(qw_stream_kind), intent(in), optional :: stream
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: run
    type(c_ptr) :: arrays(2), factors, scratch
    factors = c_null_ptr
    call take_arrays(run, input, output, plan%layout%input, plan%layout%output, arrays)
    call take_array(run, second, layout, name, factors)
    call take_workspace(run, plan, workspace, scratch)
    if (run%status == qw_success) &
      call note(run, function(plan%handle, arrays(1), factors, arrays(2), stream_of(stream), scratch), plan%layout%rank)
    call report(run, stat, errmsg)
  end subroutine

  subroutine forward(plan, signal, spectrum, stream, workspace, stat, errmsg)
    type(qw_plan), intent(in) :: plan
    type(*), target :: signal(..)
    type(*), optional, target :: spectrum(..), workspace(..)
    integer(qw_stream_kind), intent(in), optional :: stream
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call run_on_two(c_forward, plan, signal, spectrum, plan%layout%input, plan%layout%output, stream, workspace, &
                    stat, errmsg)
  end subroutine

  subroutine inverse(plan, spectrum, signal, stream, workspace, stat, errmsg)
    type(qw_plan), intent(in) :: plan
    type(*), target :: spectrum(..)
    type(*), optional, target :: signal(..), workspace(..)
    integer(qw_stream_kind), intent(in), optional :: stream
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call run_on_two(c_inverse, plan, spectrum, signal, plan%layout%output, plan%layout%input, stream, workspace, &
                    stat, errmsg)
  end subroutine

  !> If the axes have factors it is separable, and its runs take no multiplier.
  subroutine plan_filter(plan, precision, domain, shape, axes, complex_multiplier, signal_strides, multiplier_strides, &
                         options, stat, errmsg)
    type(qw_plan), intent(out) :: plan
    integer, intent(in) :: precision, domain, shape(:)
    type(qw_axis), intent(in), optional :: axes(:)
    logical, intent(in), optional :: complex_multiplier
    integer, intent(in), optional :: signal_strides(:), multiplier_strides(:)
    type(qw_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: run
    type(c_axis), allocatable :: list(:)
    type(factor_tables), target :: tables
    integer(c_int64_t), allocatable :: strides(:), factor_strides(:)
    plan%layout%rank = size(shape)
    call take_filter_axes(run, axes, size(shape), list)
    call take_factors(run, precision, domain, shape, axes, list, complex_multiplier, tables)
    call take_strides(run, signal_strides, size(shape), strides)
    call take_strides(run, multiplier_strides, size(shape), factor_strides)
    if (allocated(tables%starts)) then
      if (present(multiplier_strides)) call refuse(run, "a separable filter has no multiplier to have strides")
      if (run%status == qw_success) call note(run, c_plan_separable_filter(plan%handle, precision, domain, &
        flag_of(tables%is_complex), size(shape), reversed(shape), size(list), list, tables%starts, strides, options), &
        size(shape))
    else if (run%status == qw_success) then
      call note(run, c_plan_filter(plan%handle, precision, domain, flag_of(tables%is_complex), size(shape), &
                                   reversed(shape), size(list), list, strides, factor_strides, options), size(shape))
      if (run%status == qw_success) &
        plan%layout%second = layout_of(precision, tables%is_complex, qw_output_shape(plan), multiplier_strides)
    end if
    if (run%status == qw_success) plan%layout%input = layout_of(precision, domain == qw_complex, shape, signal_strides)
    plan%layout%output = plan%layout%input
    call report(run, stat, errmsg)
  end subroutine

  subroutine filter(plan, signal, multiplier, result, stream, workspace, stat, errmsg)
    type(qw_plan), intent(in) :: plan
    type(*), target :: signal(..)
    type(*), optional, target :: multiplier(..), result(..), workspace(..)
    integer(qw_stream_kind), intent(in), optional :: stream
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call run_on_three(c_filter, plan, signal, multiplier, result, plan%layout%second, "multiplier", stream, workspace, &
                      stat, errmsg)
  end subroutine

  subroutine plan_poisson(plan, precision, shape, axes, shift, eigenvalues, source_strides, solution_strides, options, &
                          stat, errmsg)
    type(qw_plan), intent(out) :: plan
    integer, intent(in) :: precision, shape(:)
    type(qw_poisson_axis), intent(in), target :: axes(:)
    real(c_double), intent(in), optional :: shift
    integer, intent(in), optional :: eigenvalues, source_strides(:), solution_strides(:)
    type(qw_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: run
    type(c_solver_axis), allocatable :: list(:)
    integer(c_int64_t), allocatable :: from(:), to(:)
    call take_solver_axes(run, axes, size(shape), list)
    call take_strides(run, source_strides, size(shape), from)
    call take_strides(run, solution_strides, size(shape), to)
    if (run%status == qw_success) call note(run, c_plan_solver(plan%handle, precision, size(shape), reversed(shape), &
      size(list), list, shift_or_zero(shift), given_or(eigenvalues, qw_finite_difference), from, to, options), size(shape))
    if (run%status == qw_success) plan%layout = solver_layout(precision, shape, list, source_strides, solution_strides)
    call report(run, stat, errmsg)
  end subroutine

  !> A shift takes the place of the plan's.
  subroutine solve(plan, source, solution, walls, shift, stream, workspace, stat, errmsg)
    type(qw_plan), intent(in) :: plan
    type(*), target :: source(..)
    type(*), optional, target :: solution(..), workspace(..)
    type(qw_wall_values), intent(in), optional :: walls(:)
    real(c_double), intent(in), optional :: shift
    integer(qw_stream_kind), intent(in), optional :: stream
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: run
    type(c_ptr) :: arrays(2), scratch
    type(c_ptr), target :: values(6)
    call take_arrays(run, source, solution, plan%layout%input, plan%layout%output, arrays)
    call take_walls(run, walls, plan%layout, values)
    call take_workspace(run, plan, workspace, scratch)
    if (run%status == qw_success .and. present(shift)) then
      call note(run, c_solve_shifted(plan%handle, arrays(1), c_loc(values), arrays(2), shift, stream_of(stream), scratch), &
                plan%layout%rank)
    else if (run%status == qw_success) then
      call note(run, c_solve(plan%handle, arrays(1), c_loc(values), arrays(2), stream_of(stream), scratch), &
                plan%layout%rank)
    end if
    call report(run, stat, errmsg)
  end subroutine

  !> With no `dims`, all are convolved.
  subroutine qw_plan_convolution(plan, precision, domain, signal_shape, kernel_shape, dims, mode, correlate, &
                                 signal_strides, kernel_strides, result_strides, options, stat, errmsg)
    type(qw_plan), intent(out) :: plan
    integer, intent(in) :: precision, domain, signal_shape(:), kernel_shape(:)
    integer, intent(in), optional :: dims(:), mode, signal_strides(:), kernel_strides(:), result_strides(:)
    logical, intent(in), optional :: correlate
    type(qw_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: run
    integer(c_int), allocatable :: axes(:)
    integer(c_int64_t), allocatable :: from(:), along(:), to(:)
    integer(c_int64_t) :: bins
    associate (rank => plan%layout%rank)
      rank = size(signal_shape)
      if (size(kernel_shape) /= rank) call refuse(run, "the signal and the kernel must have the same rank")
      allocate (axes(0))
      if (present(dims)) axes = rank - dims
      call check_dims(run, rank - axes, rank)
      call take_strides(run, signal_strides, rank, from)
      call take_strides(run, kernel_strides, rank, along)
      call take_strides(run, result_strides, rank, to)
      if (run%status == qw_success) call note(run, c_plan_convolution(plan%handle, precision, domain, rank, &
        reversed(signal_shape), reversed(kernel_shape), size(axes), axes, given_or(mode, qw_full), flag_of(correlate), &
        from, along, to, options), rank)
    end associate
    if (run%status == qw_success) then
      plan%layout%input = layout_of(precision, domain == qw_complex, signal_shape, signal_strides)
      plan%layout%second = layout_of(precision, domain == qw_complex, kernel_shape, kernel_strides)
      plan%layout%output = layout_of(precision, domain == qw_complex, qw_output_shape(plan), result_strides)
      bins = qw_spectrum_size(plan)
      plan%kernel_spectrum = array_layout(plan%layout%input%real_bytes, 2, bins, bins)
    end if
    call report(run, stat, errmsg)
  end subroutine

  !> The complex numbers in a kernel's spectrum.
  integer(c_size_t) function qw_spectrum_size(plan) result(count)
    type(qw_plan), intent(in) :: plan
    call insist(c_spectrum_size(plan%handle, count))
  end function

  subroutine qw_prepare_kernel(plan, kernel, spectrum, stream, workspace, stat, errmsg)
    type(qw_plan), intent(in) :: plan
    type(*), target :: kernel(..), spectrum(..)
    type(*), optional, target :: workspace(..)
    integer(qw_stream_kind), intent(in), optional :: stream
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call run_on_two(c_prepare_kernel, plan, kernel, spectrum, plan%layout%second, plan%kernel_spectrum, stream, &
                    workspace, stat, errmsg)
  end subroutine

  subroutine qw_convolve(plan, signal, spectrum, result, stream, workspace, stat, errmsg)
    type(qw_plan), intent(in) :: plan
    type(*), target :: signal(..), spectrum(..)
    type(*), optional, target :: result(..), workspace(..)
    integer(qw_stream_kind), intent(in), optional :: stream
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call run_on_three(c_convolve, plan, signal, spectrum, result, plan%kernel_spectrum, "kernel's spectrum", stream, &
                      workspace, stat, errmsg)
  end subroutine

  subroutine qw_plan_exact_convolution(plan, first_length, second_length, options, stat, errmsg)
    type(qw_plan), intent(out) :: plan
    integer, intent(in) :: first_length, second_length
    type(qw_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: run
    call note(run, c_plan_exact_convolution(plan%handle, int(first_length, c_int64_t), int(second_length, c_int64_t), &
                                            options), 1)
    plan%layout%rank = 1
    plan%layout%input = layout_of(qw_double, .false., [first_length])
    plan%layout%second = layout_of(qw_double, .false., [second_length])
    if (run%status == qw_success) plan%layout%output = layout_of(qw_double, .false., qw_output_shape(plan))
    call report(run, stat, errmsg)
  end subroutine

  !> All four are integer(c_int64_t). Without `refused`, a result that might not fit is an error.
  subroutine qw_convolve_exact(plan, first, second, result, refused, stream, workspace, stat, errmsg)
    type(qw_plan), intent(in) :: plan
    type(*), target :: first(..), second(..), result(..)
    type(*), optional, target :: refused(..), workspace(..)
    integer(qw_stream_kind), intent(in), optional :: stream
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: run
    type(c_ptr) :: arrays(4), scratch
    arrays = c_null_ptr
    call take_arrays(run, first, result, plan%layout%input, plan%layout%output, arrays(:2))
    call take_array(run, second, plan%layout%second, "second sequence", arrays(3))
    call take_array(run, refused, layout_of(qw_double, .false., [1]), "flag", arrays(4))
    call take_workspace(run, plan, workspace, scratch)
    if (run%status == qw_success) call note(run, c_convolve_exact(plan%handle, arrays(1), arrays(3), arrays(2), &
                                                                  arrays(4), stream_of(stream), scratch), 1)
    call report(run, stat, errmsg)
  end subroutine

  !> Of a transform's spectrum, of a filter's multiplier, or of any other plan's result.
  function qw_output_shape(plan) result(shape)
    type(qw_plan), intent(in) :: plan
    integer, allocatable :: shape(:)
    integer(c_int64_t) :: lengths(plan%layout%rank)
    call insist(c_output_shape(plan%handle, lengths))
    shape = int(lengths(size(lengths):1:-1))
  end function

  integer(c_size_t) function workspace_size(plan) result(bytes)
    type(qw_plan), intent(in) :: plan
    call insist(c_workspace_size(plan%handle, bytes))
  end function

  !> The passes, for people to read. Its shapes and axes are C's: axis 0 is the last dimension.
  function describe(plan)
    type(qw_plan), intent(in) :: plan
    character(:), allocatable :: describe
    type(c_ptr) :: text
    call insist(c_describe(plan%handle, text))
    describe = text_at(text)
  end function

  subroutine destroy_plan(plan)
    type(qw_plan), intent(inout) :: plan
    call c_destroy_plan(plan%handle)
    plan%handle = c_null_ptr
  end subroutine

end module

module quarterwave
  use quarterwave_types
  use quarterwave_plans
end module
