! The functions of <quarterwave/quarterwave.h>, for the module quarterwave. An absent argument is a null pointer.
module quarterwave_c
  use quarterwave_arguments
  implicit none

  abstract interface
    type(c_ptr) function c_text() bind(c)
      import
    end function

    integer(c_int) function c_transform(plan, input, output, stream, workspace) bind(c)
      import
      type(c_ptr), value :: plan, input, output, stream, workspace
    end function

    integer(c_int) function c_product(plan, signal, second, result, stream, workspace) bind(c)
      import
      type(c_ptr), value :: plan, signal, second, result, stream, workspace
    end function

    integer(c_int) function c_size(plan, size) bind(c)
      import
      type(c_ptr), value :: plan
      integer(c_size_t), intent(out) :: size
    end function

    integer(c_int) function c_description(plan, text) bind(c)
      import
      type(c_ptr), value :: plan
      type(c_ptr), intent(out) :: text
    end function

    subroutine c_destructor(plan) bind(c)
      import
      type(c_ptr), value :: plan
    end subroutine
  end interface

  procedure(c_text), bind(c, name="qw_version") :: c_version
  procedure(c_text), bind(c, name="qw_last_error") :: c_last_error
  procedure(c_transform), bind(c, name="qw_forward") :: c_forward
  procedure(c_transform), bind(c, name="qw_inverse") :: c_inverse
  procedure(c_transform), bind(c, name="qw_prepare_kernel") :: c_prepare_kernel
  procedure(c_product), bind(c, name="qw_filter") :: c_filter
  procedure(c_product), bind(c, name="qw_convolve") :: c_convolve
  procedure(c_product), bind(c, name="qw_solve") :: c_solve
  procedure(c_size), bind(c, name="qw_spectrum_size") :: c_spectrum_size
  procedure(c_size), bind(c, name="qw_workspace_size") :: c_workspace_size
  procedure(c_description), bind(c, name="qw_describe") :: c_describe
  procedure(c_destructor), bind(c, name="qw_destroy_plan") :: c_destroy_plan

  interface
    integer(c_int) function c_plan_transform(plan, precision, domain, rank, shape, axis_count, axes, norm, &
                                             signal_strides, spectrum_strides, options) &
      bind(c, name="qw_plan_pruned_transform")
      import
      type(c_ptr), intent(out) :: plan
      integer(c_int), value :: precision, domain, rank, axis_count, norm
      integer(c_int64_t), intent(in) :: shape(*)
      type(c_pruned_axis), intent(in) :: axes(*)
      integer(c_int64_t), intent(in), optional :: signal_strides(*), spectrum_strides(*)
      type(qw_options), intent(in), optional :: options
    end function

    integer(c_int) function c_plan_filter(plan, precision, domain, complex_multiplier, rank, shape, axis_count, axes, &
                                          signal_strides, multiplier_strides, options) bind(c, name="qw_plan_filter")
      import
      type(c_ptr), intent(out) :: plan
      integer(c_int), value :: precision, domain, complex_multiplier, rank, axis_count
      integer(c_int64_t), intent(in) :: shape(*)
      type(c_axis), intent(in) :: axes(*)
      integer(c_int64_t), intent(in), optional :: signal_strides(*), multiplier_strides(*)
      type(qw_options), intent(in), optional :: options
    end function

    integer(c_int) function c_plan_separable_filter(plan, precision, domain, complex_factors, rank, shape, axis_count, &
                                                    axes, factors, signal_strides, options) &
      bind(c, name="qw_plan_separable_filter")
      import
      type(c_ptr), intent(out) :: plan
      integer(c_int), value :: precision, domain, complex_factors, rank, axis_count
      integer(c_int64_t), intent(in) :: shape(*)
      type(c_axis), intent(in) :: axes(*)
      type(c_ptr), intent(in) :: factors(*)
      integer(c_int64_t), intent(in), optional :: signal_strides(*)
      type(qw_options), intent(in), optional :: options
    end function

    integer(c_int) function c_plan_solver(plan, precision, rank, shape, axis_count, axes, shift, eigenvalues, &
                                          source_strides, solution_strides, options) bind(c, name="qw_plan_solver")
      import
      type(c_ptr), intent(out) :: plan
      integer(c_int), value :: precision, rank, axis_count, eigenvalues
      integer(c_int64_t), intent(in) :: shape(*)
      type(c_solver_axis), intent(in) :: axes(*)
      real(c_double), value :: shift
      integer(c_int64_t), intent(in), optional :: source_strides(*), solution_strides(*)
      type(qw_options), intent(in), optional :: options
    end function

    integer(c_int) function c_solve_shifted(plan, source, walls, solution, shift, stream, workspace) &
      bind(c, name="qw_solve_shifted")
      import
      type(c_ptr), value :: plan, source, walls, solution, stream, workspace
      real(c_double), value :: shift
    end function

    integer(c_int) function c_plan_convolution(plan, precision, domain, rank, signal_shape, kernel_shape, axis_count, &
                                               axes, mode, correlate, signal_strides, kernel_strides, result_strides, &
                                               options) bind(c, name="qw_plan_convolution")
      import
      type(c_ptr), intent(out) :: plan
      integer(c_int), value :: precision, domain, rank, axis_count, mode, correlate
      integer(c_int64_t), intent(in) :: signal_shape(*), kernel_shape(*)
      integer(c_int), intent(in) :: axes(*)
      integer(c_int64_t), intent(in), optional :: signal_strides(*), kernel_strides(*), result_strides(*)
      type(qw_options), intent(in), optional :: options
    end function

    integer(c_int) function c_next_fast_length(length, real, fast) bind(c, name="qw_next_fast_length")
      import
      integer(c_int64_t), value :: length
      integer(c_int), value :: real
      integer(c_int64_t), intent(out) :: fast
    end function

    integer(c_int) function c_plan_exact_convolution(plan, first_length, second_length, options) &
      bind(c, name="qw_plan_exact_convolution")
      import
      type(c_ptr), intent(out) :: plan
      integer(c_int64_t), value :: first_length, second_length
      type(qw_options), intent(in), optional :: options
    end function

    integer(c_int) function c_convolve_exact(plan, first, second, result, refused, stream, workspace) &
      bind(c, name="qw_convolve_exact")
      import
      type(c_ptr), value :: plan, first, second, result, refused, stream, workspace
    end function

    integer(c_int) function c_output_shape(plan, shape) bind(c, name="qw_output_shape")
      import
      type(c_ptr), value :: plan
      integer(c_int64_t), intent(out) :: shape(*)
    end function
  end interface
end module
