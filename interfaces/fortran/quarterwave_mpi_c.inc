! The functions of <quarterwave/mpi.h>, for the module quarterwave_mpi. An absent argument is a null pointer.
module quarterwave_mpi_c
  use quarterwave_c
  implicit none

  type, bind(c) :: c_box
    integer(c_int64_t) :: begin(16) = 0, end(16) = 0
  end type

  abstract interface
    integer(c_int) function c_cut(rank, shape, axis, comm, box) bind(c)
      import
      integer(c_int), value :: rank, axis, comm
      integer(c_int64_t), intent(in) :: shape(*)
      type(c_box), intent(out) :: box
    end function

    integer(c_int) function c_mpi_transform(plan, input, output, stream) bind(c)
      import
      type(c_ptr), value :: plan, input, output, stream
    end function
  end interface

  procedure(c_text), bind(c, name="qw_mpi_last_error") :: c_mpi_last_error
  procedure(c_cut), bind(c, name="qw_mpi_slab_f") :: c_mpi_slab
  procedure(c_cut), bind(c, name="qw_mpi_pencil_f") :: c_mpi_pencil
  procedure(c_mpi_transform), bind(c, name="qw_mpi_forward") :: c_mpi_forward
  procedure(c_mpi_transform), bind(c, name="qw_mpi_inverse") :: c_mpi_inverse
  procedure(c_transform), bind(c, name="qw_mpi_filter") :: c_mpi_filter
  procedure(c_size), bind(c, name="qw_mpi_workspace_size") :: c_mpi_workspace_size
  procedure(c_description), bind(c, name="qw_mpi_describe") :: c_mpi_describe
  procedure(c_destructor), bind(c, name="qw_mpi_destroy_plan") :: c_mpi_destroy_plan

  interface
    integer(c_int) function c_mpi_agree(plan, comm, complaint) bind(c, name="qw_mpi_agree_f")
      import
      type(c_ptr), value :: plan
      integer(c_int), value :: comm
      character(kind=c_char), intent(in), optional :: complaint(*)
    end function

    integer(c_int) function c_mpi_spectrum_shape(domain, rank, shape, axis_count, axes, spectrum_shape) &
      bind(c, name="qw_mpi_pruned_spectrum_shape")
      import
      integer(c_int), value :: domain, rank, axis_count
      integer(c_int64_t), intent(in) :: shape(*)
      type(c_pruned_axis), intent(in) :: axes(*)
      integer(c_int64_t), intent(out) :: spectrum_shape(*)
    end function

    integer(c_int) function c_mpi_transposed_box(domain, rank, shape, axis_count, axes, signal_box, comm, spectrum_box) &
      bind(c, name="qw_mpi_transposed_box_f")
      import
      integer(c_int), value :: domain, rank, axis_count, comm
      integer(c_int64_t), intent(in) :: shape(*)
      type(c_pruned_axis), intent(in) :: axes(*)
      type(c_box), intent(in) :: signal_box
      type(c_box), intent(out) :: spectrum_box
    end function

    integer(c_int) function c_mpi_plan_transform(plan, precision, domain, rank, shape, axis_count, axes, norm, &
                                                 signal_box, spectrum_box, comm, options) &
      bind(c, name="qw_mpi_plan_transform_f")
      import
      type(c_ptr), intent(out) :: plan
      integer(c_int), value :: precision, domain, rank, axis_count, norm, comm
      integer(c_int64_t), intent(in) :: shape(*)
      type(c_pruned_axis), intent(in) :: axes(*)
      type(c_box), intent(in) :: signal_box, spectrum_box
      type(qw_options), intent(in), optional :: options
    end function

    integer(c_int) function c_mpi_plan_filter(plan, precision, domain, complex_multiplier, rank, shape, axis_count, &
                                              axes, factors, box, comm, options) bind(c, name="qw_mpi_plan_filter_f")
      import
      type(c_ptr), intent(out) :: plan
      integer(c_int), value :: precision, domain, complex_multiplier, rank, axis_count, comm
      integer(c_int64_t), intent(in) :: shape(*)
      type(c_axis), intent(in) :: axes(*)
      type(c_ptr), intent(in), optional :: factors(*)
      type(c_box), intent(in) :: box
      type(qw_options), intent(in), optional :: options
    end function

    integer(c_int) function c_mpi_multiplier_box(plan, box) bind(c, name="qw_mpi_multiplier_box")
      import
      type(c_ptr), value :: plan
      type(c_box), intent(out) :: box
    end function

    integer(c_int) function c_mpi_plan_solver(plan, precision, rank, shape, axis_count, axes, shift, eigenvalues, box, &
                                              comm, options) bind(c, name="qw_mpi_plan_solver_f")
      import
      type(c_ptr), intent(out) :: plan
      integer(c_int), value :: precision, rank, axis_count, eigenvalues, comm
      integer(c_int64_t), intent(in) :: shape(*)
      type(c_solver_axis), intent(in) :: axes(*)
      real(c_double), value :: shift
      type(c_box), intent(in) :: box
      type(qw_options), intent(in), optional :: options
    end function

    integer(c_int) function c_mpi_solve(plan, source, walls, solution, stream) bind(c, name="qw_mpi_solve")
      import
      type(c_ptr), value :: plan, source, solution, stream
      type(c_ptr), intent(in) :: walls(*)
    end function

    integer(c_int) function c_mpi_solve_shifted(plan, source, walls, solution, shift, stream) &
      bind(c, name="qw_mpi_solve_shifted")
      import
      type(c_ptr), value :: plan, source, solution, stream
      type(c_ptr), intent(in) :: walls(*)
      real(c_double), value :: shift
    end function

    integer(c_int) function c_mpi_exchanges(plan, count) bind(c, name="qw_mpi_exchanges")
      import
      type(c_ptr), value :: plan
      integer(c_int), intent(out) :: count
    end function
  end interface
end module
