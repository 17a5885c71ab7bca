! The constants and types of the module quarterwave, which includes this file.
module quarterwave_types
  use, intrinsic :: iso_c_binding, only: c_double, c_double_complex, c_int, c_int64_t, c_intptr_t, c_null_ptr, &
                                         c_ptr, c_size_t, c_sizeof
  implicit none

  integer, parameter :: qw_success = 0, qw_invalid_argument = 1, qw_out_of_memory = 2, qw_cuda_error = 3, &
                        qw_internal_error = 4
  integer, parameter :: qw_float = 0, qw_double = 1
  integer, parameter :: qw_real = 0, qw_complex = 1, qw_real_to_complex = 2
  integer, parameter :: qw_dft = 0, qw_dct1 = 1, qw_dct2 = 2, qw_dct3 = 3, qw_dct4 = 4, qw_dst1 = 5, qw_dst2 = 6, &
                        qw_dst3 = 7, qw_dst4 = 8, qw_packed = 9, qw_halfcomplex = 10, qw_hartley = 11
  integer, parameter :: qw_norm_backward = 0, qw_norm_ortho = 1, qw_norm_forward = 2, qw_norm_none = 3
  integer, parameter :: qw_backend_automatic = 0, qw_backend_cuda = 1, qw_backend_cpu = 2
  integer, parameter :: qw_periodic = 0, qw_dirichlet = 1, qw_neumann = 2, qw_open = 3
  integer, parameter :: qw_cell = 0, qw_vertex = 1
  integer, parameter :: qw_finite_difference = 0, qw_spectral = 1
  integer, parameter :: qw_full = 0, qw_same = 1, qw_valid = 2, qw_circular = 3
  integer, parameter :: qw_low = 0, qw_high = 1
  !> The kind of a CUDA stream, as in CUDA Fortran and acc_get_cuda_stream.
  integer, parameter :: qw_stream_kind = c_intptr_t

  !> Make it with keywords: qw_options(threads=1).
  type, bind(c) :: qw_options
    integer(c_size_t) :: size = 2 * c_sizeof(0_c_size_t) + 4 * c_sizeof(0_c_int)
    integer(c_size_t) :: workspace_limit = -1  ! in bytes; -1 for none
    integer(c_int) :: backend = qw_backend_automatic
    integer(c_int) :: device = -1  ! the current one
    integer(c_int) :: threads = 0  ! 0 chooses
    integer(c_int) :: may_overwrite_input = 0
  end type

  !> A transformed dimension, counted from 1. The first qw_dft in the list of a real signal is halved.
  type :: qw_axis
    integer :: dim
    integer :: kind = qw_dft
    !> Only in a separable filter: one for each bin.
    complex(c_double_complex), allocatable :: factors(:)
    !> Only in a transform: its points if the signal stores fewer, and the bins that the spectrum stores. 0 for all.
    integer :: length = 0, modes = 0
    logical, private :: has_own_constructor
  end type

  !> A dimension of a Poisson problem, counted from 1. One may have widths, or three diagonals, for its spacing.
  type :: qw_poisson_axis
    integer :: dim
    real(c_double) :: spacing = 1
    integer :: low = qw_periodic
    integer :: high = -1  ! the same as low
    integer :: grid = qw_cell
    real(c_double), allocatable :: widths(:), lower(:), diagonal(:), upper(:)
    logical, private :: has_own_constructor
  end type

  !> An array or an address, as a caller gave it.
  type, bind(c) :: qw_data
    type(c_ptr) :: address = c_null_ptr
    integer(c_size_t) :: element_bytes = 0  ! 0 for a bare address
    integer(c_int64_t) :: elements = -1     ! negative if that is not known
    integer(c_int64_t) :: has_gaps = 0
  end type

  !> From the function qw_wall.
  type :: qw_wall_values
    integer :: dim = 0
    integer :: side = qw_low
    type(qw_data) :: values
  end type

  ! These have the arguments of the types' constructors, and take their place: GNU Fortran 12 copies a strided or a
  ! converted array into an allocatable component wrongly.
  interface qw_axis; module procedure make_axis, make_complex_axis; end interface
  interface qw_poisson_axis; module procedure make_poisson_axis; end interface

  private :: make_axis, make_complex_axis, make_poisson_axis
  private :: c_double, c_double_complex, c_int, c_int64_t, c_intptr_t, c_null_ptr, c_ptr, c_size_t, c_sizeof

contains

  pure type(qw_axis) function make_axis(dim, kind, factors, length, modes) result(axis)
    integer, intent(in) :: dim
    integer, intent(in), optional :: kind, length, modes
    real(c_double), intent(in), optional :: factors(:)
    axis%dim = dim
    if (present(kind)) axis%kind = kind
    if (present(factors)) axis%factors = factors
    if (present(length)) axis%length = length
    if (present(modes)) axis%modes = modes
  end function

  pure type(qw_axis) function make_complex_axis(dim, kind, factors) result(axis)
    integer, intent(in) :: dim
    integer, intent(in), optional :: kind
    complex(c_double_complex), intent(in) :: factors(:)
    axis = make_axis(dim, kind)
    axis%factors = factors
  end function

  pure type(qw_poisson_axis) function make_poisson_axis(dim, spacing, low, high, grid, widths, lower, diagonal, upper) &
    result(axis)
    integer, intent(in) :: dim
    real(c_double), intent(in), optional :: spacing, widths(:), lower(:), diagonal(:), upper(:)
    integer, intent(in), optional :: low, high, grid
    axis%dim = dim
    if (present(spacing)) axis%spacing = spacing
    if (present(low)) axis%low = low
    if (present(high)) axis%high = high
    if (present(grid)) axis%grid = grid
    if (present(widths)) axis%widths = widths
    if (present(lower)) axis%lower = lower
    if (present(diagonal)) axis%diagonal = diagonal
    if (present(upper)) axis%upper = upper
  end function

end module
