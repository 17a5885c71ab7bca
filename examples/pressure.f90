! A pressure solve in a channel, from Fortran: periodic in x, with walls in z.
!
! Fortran's first index varies fastest, so the shape is given backwards: p(nx, nz) has the shape [nz, nx].
program pressure
  use, intrinsic :: iso_c_binding
  implicit none

  integer(c_int), parameter :: qw_double = 1, qw_periodic = 0, qw_neumann = 2, qw_cell = 0, qw_spectral = 1

  type, bind(c) :: qw_poisson_axis
    real(c_double) :: spacing
    integer(c_int) :: index, low, high, grid
  end type

  interface
    integer(c_int) function qw_plan_poisson(plan, precision, rank, shape, axis_count, axes, shift, eigenvalues, &
                                            source_strides, solution_strides, options) bind(c)
      import
      type(c_ptr), intent(out) :: plan
      integer(c_int), value :: precision, rank, axis_count, eigenvalues
      integer(c_int64_t), intent(in) :: shape(*)
      type(qw_poisson_axis), intent(in) :: axes(*)
      real(c_double), value :: shift
      type(c_ptr), value :: source_strides, solution_strides, options
    end function

    integer(c_int) function qw_solve(plan, source, walls, solution, stream, workspace) bind(c)
      import
      type(c_ptr), value :: plan, source, walls, solution, stream, workspace
    end function

    subroutine qw_destroy_plan(plan) bind(c)
      import
      type(c_ptr), value :: plan
    end subroutine

    type(c_ptr) function qw_last_error() bind(c)
      import
    end function

    subroutine puts(text) bind(c)
      import
      type(c_ptr), value :: text
    end subroutine
  end interface

  integer, parameter :: nx = 48, nz = 20
  real(c_double), parameter :: pi = acos(-1d0)
  real(c_double), target :: p(nx, nz)
  real(c_double) :: exact(nx, nz)
  type(qw_poisson_axis) :: axes(2)
  type(c_ptr) :: plan
  integer :: i, k

  do concurrent (i = 1:nx, k = 1:nz)
    exact(i, k) = sin(2 * pi * (i - 0.5d0) / nx) * cos(pi * (k - 0.5d0) / nz)
  end do
  p = -5 * pi**2 * exact

  axes(1) = qw_poisson_axis(1d0 / nz, 0, qw_neumann, qw_neumann, qw_cell)
  axes(2) = qw_poisson_axis(1d0 / nx, 1, qw_periodic, qw_periodic, qw_cell)
  call check(qw_plan_poisson(plan, qw_double, 2, int([nz, nx], c_int64_t), 2, axes, 0d0, qw_spectral, &
                             c_null_ptr, c_null_ptr, c_null_ptr))
  call check(qw_solve(plan, c_loc(p), c_null_ptr, c_loc(p), c_null_ptr, c_null_ptr))
  call qw_destroy_plan(plan)

  if (.not. all(abs(p - exact) < 1d-13)) error stop "WRONG"
  print "(a)", "correct"

contains

  subroutine check(status)
    integer(c_int), intent(in) :: status
    if (status == 0) return
    call puts(qw_last_error())
    error stop
  end subroutine

end program
