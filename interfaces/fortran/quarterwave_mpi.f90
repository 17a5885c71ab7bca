! Distributed plans, filters and solvers for Fortran. Compile this file after quarterwave.f90, and link
! libquarterwave_mpi. The module gives all of the module quarterwave too, and its procedures keep their names.
!
! A communicator is an integer from `use mpi`, or a type(MPI_Comm) from `use mpi_f08`. Planning, running and
! destroying are collective, and if any rank fails, every rank does.
include "quarterwave_mpi_c.inc"

module quarterwave_mpi_plans
  use quarterwave_mpi_c, library_error => c_mpi_last_error
  implicit none
  private
  public :: qw_mpi_plan, qw_box, qw_slab, qw_pencil, qw_spectrum_shape, qw_transposed_box, qw_multiplier_box
  public :: qw_plan_transform, qw_forward, qw_inverse, qw_plan_filter, qw_filter, qw_plan_poisson, qw_solve
  public :: qw_exchanges, qw_workspace_size, qw_describe, qw_destroy_plan

  !> A rank's part of an array: the global indices from `lower` to `upper`, counted from 1. It may be empty.
  type :: qw_box
    integer, allocatable :: lower(:), upper(:)
  end type

  !> Any kind of distributed plan. A copy refers to the same plan.
  type :: qw_mpi_plan
    private
    type(c_ptr) :: handle = c_null_ptr
    type(plan_layout) :: layout
  end type

  interface qw_box; module procedure make_box; end interface
  interface qw_plan_transform; module procedure plan_distributed_transform; end interface
  interface qw_forward; module procedure distributed_forward; end interface
  interface qw_inverse; module procedure distributed_inverse; end interface
  interface qw_plan_filter; module procedure plan_distributed_filter; end interface
  interface qw_filter; module procedure distributed_filter; end interface
  interface qw_plan_poisson; module procedure plan_distributed_poisson; end interface
  interface qw_solve; module procedure distributed_solve; end interface
  interface qw_workspace_size; module procedure distributed_workspace_size; end interface
  interface qw_describe; module procedure describe_distributed; end interface
  interface qw_destroy_plan; module procedure destroy_distributed; end interface

contains

  include "quarterwave_status.inc"

  !> Both kinds of communicator hold one integer.
  integer(c_int) function handle_of(comm)
    type(*), intent(in), target :: comm
    integer(c_int), pointer :: handle
    type(c_ptr) :: address
    address = c_loc(comm)
    call c_f_pointer(address, handle)
    handle_of = handle
  end function

  !> Whether the arguments are fit on every rank of the communicator, or else of the plan.
  logical function all_agree(run, plan, comm)
    type(outcome), intent(inout) :: run
    type(qw_mpi_plan), intent(in) :: plan
    integer(c_int), intent(in), optional :: comm
    if (.not. present(comm) .and. .not. c_associated(plan%handle)) then
      call refuse(run, "the plan has not been made")
    else if (run%status == qw_success) then
      call note(run, c_mpi_agree(plan%handle, given_or(comm, 0)), plan%layout%rank)
    else
      call note(run, c_mpi_agree(plan%handle, given_or(comm, 0), run%message // c_null_char), plan%layout%rank)
    end if
    all_agree = run%status == qw_success
  end function

  subroutine take_box(run, box, rank, corners, extents)
    type(outcome), intent(inout) :: run
    type(qw_box), intent(in) :: box
    integer, intent(in) :: rank
    type(c_box), intent(out) :: corners
    integer, intent(out) :: extents(rank)
    extents = 0
    if (.not. allocated(box%lower) .and. .not. allocated(box%upper)) return
    if (.not. allocated(box%lower) .or. .not. allocated(box%upper)) then
      call refuse(run, "a box needs both its bounds")
    else if (size(box%lower) /= rank .or. size(box%upper) /= rank .or. rank > size(corners%begin)) then
      call refuse(run, "a box needs bounds for each dimension, of which there can be 16")
    else if (all(box%upper >= box%lower)) then
      corners%begin(:rank) = reversed(box%lower - 1)
      corners%end(:rank) = reversed(box%upper)
      extents = box%upper - box%lower + 1
    end if
  end subroutine

  pure type(qw_box) function make_box(lower, upper) result(box)
    integer, intent(in) :: lower(:), upper(:)
    allocate (box%lower, source=lower)
    allocate (box%upper, source=upper)
  end function

  type(qw_box) function box_of(corners, rank)
    type(c_box), intent(in) :: corners
    integer, intent(in) :: rank
    box_of = make_box(int(corners%begin(rank:1:-1)) + 1, int(corners%end(rank:1:-1)))
  end function

  type(qw_box) function even_cut(function, shape, comm, dim)
    procedure(c_cut) :: function
    integer, intent(in) :: shape(:), dim
    integer(c_int), intent(in) :: comm
    type(outcome) :: run
    type(c_box) :: corners
    call check_dims(run, [dim], size(shape))
    call report(run)
    call insist(function(size(shape), reversed(shape), size(shape) - dim, comm, corners), size(shape))
    even_cut = box_of(corners, size(shape))
  end function

  !> This rank's part of an array that is cut evenly along one dimension: by default the last.
  type(qw_box) function qw_slab(shape, comm, dim)
    integer, intent(in) :: shape(:)
    type(*), intent(in), target :: comm
    integer, intent(in), optional :: dim
    qw_slab = even_cut(c_mpi_slab, shape, handle_of(comm), given_or(dim, size(shape)))
  end function

  !> The same with cuts along all dimensions but one: by default the first.
  type(qw_box) function qw_pencil(shape, comm, whole_dim)
    integer, intent(in) :: shape(:)
    type(*), intent(in), target :: comm
    integer, intent(in), optional :: whole_dim
    qw_pencil = even_cut(c_mpi_pencil, shape, handle_of(comm), given_or(whole_dim, 1))
  end function

  !> Of the whole spectrum.
  function qw_spectrum_shape(domain, shape, axes) result(bins)
    integer, intent(in) :: domain, shape(:)
    type(qw_axis), intent(in), optional :: axes(:)
    integer :: bins(size(shape))
    integer(c_int64_t) :: counts(size(shape))
    type(outcome) :: run
    type(c_pruned_axis), allocatable :: list(:)
    call take_axes(run, axes, size(shape), list, factors_allowed=.true.)
    if (run%status == qw_success) call note(run, c_mpi_spectrum_shape(domain, size(shape), reversed(shape), size(list), &
      list, counts), size(shape))
    call report(run)
    bins = int(counts(size(shape):1:-1))
  end function

  !> The box of the spectrum that saves a transform its last exchange. It is collective.
  type(qw_box) function qw_transposed_box(domain, shape, signal_box, comm, axes)
    integer, intent(in) :: domain, shape(:)
    type(qw_box), intent(in) :: signal_box
    type(*), intent(in), target :: comm
    type(qw_axis), intent(in), optional :: axes(:)
    type(outcome) :: run
    type(qw_mpi_plan) :: none
    type(c_pruned_axis), allocatable :: list(:)
    type(c_box) :: signal, spectrum
    integer :: extents(size(shape))
    call take_axes(run, axes, size(shape), list, factors_allowed=.false.)
    call take_box(run, signal_box, size(shape), signal, extents)
    if (all_agree(run, none, handle_of(comm))) call note(run, c_mpi_transposed_box(domain, size(shape), &
      reversed(shape), size(list), list, signal, handle_of(comm), spectrum), size(shape))
    call report(run)
    qw_transposed_box = box_of(spectrum, size(shape))
  end function

  subroutine plan_distributed_transform(plan, precision, domain, shape, signal_box, spectrum_box, comm, axes, norm, &
                                        options, stat, errmsg)
    type(qw_mpi_plan), intent(out) :: plan
    integer, intent(in) :: precision, domain, shape(:)
    type(qw_box), intent(in) :: signal_box, spectrum_box
    type(*), intent(in), target :: comm
    type(qw_axis), intent(in), optional :: axes(:)
    integer, intent(in), optional :: norm
    type(qw_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: run
    type(c_pruned_axis), allocatable :: list(:)
    type(c_box) :: signal, spectrum
    integer :: points(size(shape)), bins(size(shape))
    plan%layout%rank = size(shape)
    call take_axes(run, axes, size(shape), list, factors_allowed=.false.)
    call take_box(run, signal_box, size(shape), signal, points)
    call take_box(run, spectrum_box, size(shape), spectrum, bins)
    if (all_agree(run, plan, handle_of(comm))) call note(run, c_mpi_plan_transform(plan%handle, precision, domain, &
      size(shape), reversed(shape), size(list), list, given_or(norm, qw_norm_backward), signal, spectrum, &
      handle_of(comm), options), size(shape))
    plan%layout%input = layout_of(precision, domain == qw_complex, points, either_type=domain == qw_real_to_complex)
    plan%layout%output = layout_of(precision, domain /= qw_real, bins, either_type=domain == qw_real_to_complex)
    call report(run, stat, errmsg)
  end subroutine

  subroutine transform(function, plan, input, output, from, to, stream, stat, errmsg)
    procedure(c_mpi_transform) :: function
    type(qw_mpi_plan), intent(in) :: plan
    type(*), target :: input(..)
    type(*), optional, target :: output(..)
    type(array_layout), intent(in) :: from, to
    integer(qw_stream_kind), intent(in), optional :: stream
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: run
    type(c_ptr) :: arrays(2)
    call take_arrays(run, input, output, from, to, arrays)
    if (all_agree(run, plan)) call note(run, function(plan%handle, arrays(1), arrays(2), stream_of(stream)), plan%layout%rank)
    call report(run, stat, errmsg)
  end subroutine

  subroutine distributed_forward(plan, signal, spectrum, stream, stat, errmsg)
    type(qw_mpi_plan), intent(in) :: plan
    type(*), target :: signal(..)
    type(*), optional, target :: spectrum(..)
    integer(qw_stream_kind), intent(in), optional :: stream
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call transform(c_mpi_forward, plan, signal, spectrum, plan%layout%input, plan%layout%output, stream, stat, errmsg)
  end subroutine

  subroutine distributed_inverse(plan, spectrum, signal, stream, stat, errmsg)
    type(qw_mpi_plan), intent(in) :: plan
    type(*), target :: spectrum(..)
    type(*), optional, target :: signal(..)
    integer(qw_stream_kind), intent(in), optional :: stream
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    call transform(c_mpi_inverse, plan, spectrum, signal, plan%layout%output, plan%layout%input, stream, stat, errmsg)
  end subroutine

  !> If the axes have factors it is separable, and its runs take no multiplier.
  subroutine plan_distributed_filter(plan, precision, domain, shape, box, comm, axes, complex_multiplier, options, &
                                     stat, errmsg)
    type(qw_mpi_plan), intent(out) :: plan
    integer, intent(in) :: precision, domain, shape(:)
    type(qw_box), intent(in) :: box
    type(*), intent(in), target :: comm
    type(qw_axis), intent(in), optional :: axes(:)
    logical, intent(in), optional :: complex_multiplier
    type(qw_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: run
    type(c_axis), allocatable :: list(:)
    type(factor_tables), target :: tables
    type(c_box) :: corners
    integer :: extents(size(shape))
    plan%layout%rank = size(shape)
    call take_filter_axes(run, axes, size(shape), list)
    call take_factors(run, precision, domain, shape, axes, list, complex_multiplier, tables)
    call take_box(run, box, size(shape), corners, extents)
    if (all_agree(run, plan, handle_of(comm))) call note(run, c_mpi_plan_filter(plan%handle, precision, domain, &
      flag_of(tables%is_complex), size(shape), reversed(shape), size(list), list, tables%starts, corners, &
      handle_of(comm), options), size(shape))
    plan%layout%input = layout_of(precision, domain == qw_complex, extents)
    plan%layout%output = plan%layout%input
    if (run%status == qw_success) then
      call take_box(run, qw_multiplier_box(plan), size(shape), corners, extents)
      plan%layout%second = layout_of(precision, tables%is_complex, extents)
    end if
    call report(run, stat, errmsg)
  end subroutine

  !> The part of the multiplier that this rank holds. On a batch dimension it goes from 1 to 1.
  type(qw_box) function qw_multiplier_box(plan)
    type(qw_mpi_plan), intent(in) :: plan
    type(c_box) :: corners
    call insist(c_mpi_multiplier_box(plan%handle, corners), plan%layout%rank)
    qw_multiplier_box = box_of(corners, plan%layout%rank)
  end function

  subroutine distributed_filter(plan, signal, multiplier, result, stream, stat, errmsg)
    type(qw_mpi_plan), intent(in) :: plan
    type(*), target :: signal(..)
    type(*), optional, target :: multiplier(..), result(..)
    integer(qw_stream_kind), intent(in), optional :: stream
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: run
    type(c_ptr) :: arrays(2), factors
    factors = c_null_ptr
    call take_arrays(run, signal, result, plan%layout%input, plan%layout%output, arrays)
    call take_array(run, multiplier, plan%layout%second, "multiplier", factors)
    if (all_agree(run, plan)) &
      call note(run, c_mpi_filter(plan%handle, arrays(1), factors, arrays(2), stream_of(stream)), plan%layout%rank)
    call report(run, stat, errmsg)
  end subroutine

  !> Every rank gives all the widths or diagonals of a stretched dimension.
  subroutine plan_distributed_poisson(plan, precision, shape, axes, box, comm, shift, eigenvalues, options, stat, errmsg)
    type(qw_mpi_plan), intent(out) :: plan
    integer, intent(in) :: precision, shape(:)
    type(qw_poisson_axis), intent(in), target :: axes(:)
    type(qw_box), intent(in) :: box
    type(*), intent(in), target :: comm
    real(c_double), intent(in), optional :: shift
    integer, intent(in), optional :: eigenvalues
    type(qw_options), intent(in), optional :: options
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: run
    type(c_solver_axis), allocatable :: list(:)
    type(c_box) :: corners
    integer :: extents(size(shape))
    call take_solver_axes(run, axes, size(shape), list)
    call take_box(run, box, size(shape), corners, extents)
    plan%layout = solver_layout(precision, extents, list)
    if (all_agree(run, plan, handle_of(comm))) call note(run, c_mpi_plan_solver(plan%handle, precision, size(shape), &
      reversed(shape), size(list), list, shift_or_zero(shift), given_or(eigenvalues, qw_finite_difference), corners, &
      handle_of(comm), options), size(shape))
    call report(run, stat, errmsg)
  end subroutine

  !> The values of a wall have the box's shape less that dimension. A rank that does not touch it ignores them.
  subroutine distributed_solve(plan, source, solution, walls, shift, stream, stat, errmsg)
    type(qw_mpi_plan), intent(in) :: plan
    type(*), target :: source(..)
    type(*), optional, target :: solution(..)
    type(qw_wall_values), intent(in), optional :: walls(:)
    real(c_double), intent(in), optional :: shift
    integer(qw_stream_kind), intent(in), optional :: stream
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(outcome) :: run
    type(c_ptr) :: arrays(2), values(6)
    call take_arrays(run, source, solution, plan%layout%input, plan%layout%output, arrays)
    call take_walls(run, walls, plan%layout, values)
    if (all_agree(run, plan)) then
      if (present(shift)) then
        call note(run, c_mpi_solve_shifted(plan%handle, arrays(1), values, arrays(2), shift, stream_of(stream)), &
                  plan%layout%rank)
      else
        call note(run, c_mpi_solve(plan%handle, arrays(1), values, arrays(2), stream_of(stream)), plan%layout%rank)
      end if
    end if
    call report(run, stat, errmsg)
  end subroutine

  !> How many times a run moves the array between the ranks.
  integer(c_int) function qw_exchanges(plan) result(count)
    type(qw_mpi_plan), intent(in) :: plan
    call insist(c_mpi_exchanges(plan%handle, count), plan%layout%rank)
  end function

  integer(c_size_t) function distributed_workspace_size(plan) result(bytes)
    type(qw_mpi_plan), intent(in) :: plan
    call insist(c_mpi_workspace_size(plan%handle, bytes), plan%layout%rank)
  end function

  function describe_distributed(plan) result(description)
    type(qw_mpi_plan), intent(in) :: plan
    character(:), allocatable :: description
    type(c_ptr) :: text
    call insist(c_mpi_describe(plan%handle, text), plan%layout%rank)
    description = text_at(text)
  end function

  subroutine destroy_distributed(plan)
    type(qw_mpi_plan), intent(inout) :: plan
    call c_mpi_destroy_plan(plan%handle)
    plan%handle = c_null_ptr
  end subroutine

end module

module quarterwave_mpi
  use quarterwave
  use quarterwave_mpi_plans
end module
