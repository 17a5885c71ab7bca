! Fortran's arguments as those of the C interface, for the modules quarterwave and quarterwave_mpi.
!
! C's shapes are row-major, so every list of dimensions is reversed, and dimension d is axis rank - d.
module quarterwave_arguments
  use, intrinsic :: iso_c_binding
  use quarterwave_types
  implicit none

  type, bind(c) :: c_axis
    integer(c_int) :: index, kind
  end type

  type, bind(c) :: c_pruned_axis
    integer(c_int) :: index, kind
    integer(c_int64_t) :: length, modes
  end type

  type, bind(c) :: c_solver_axis
    real(c_double) :: spacing
    integer(c_int) :: index, low, high, grid
    integer(c_int64_t) :: count
    type(c_ptr) :: widths, lower, diagonal, upper
  end type

  !> What a plan asks of one of its arrays.
  type :: array_layout
    integer :: real_bytes = 0
    integer :: parts = 1  ! the reals in an element
    integer(c_int64_t) :: elements = 0
    integer(c_int64_t) :: span = 0  ! the elements from the first to the last, with any gaps
    logical :: strided = .false., backwards = .false.
    !> A real signal and its complex spectrum can be one array, of either type.
    logical :: either_type = .false.
  end type

  !> What the runs of any plan check their arguments against. The second array is a multiplier or a kernel.
  type :: plan_layout
    integer :: rank = 0
    type(array_layout) :: input, second, output
    integer, allocatable :: shape(:), solved(:)  ! of a solver: its array, and the dimension of each of its axes
  end type

  !> The factors of a separable filter, in the plan's precision.
  type :: factor_tables
    logical :: is_complex = .false.
    real(c_float), allocatable :: floats(:, :)
    real(c_double), allocatable :: doubles(:, :)
    type(c_ptr), allocatable :: starts(:)
  end type

  !> How a call has gone so far. It keeps the first failure.
  type :: outcome
    integer :: status = qw_success
    character(:), allocatable :: message
  end type

  interface
    ! The standard has every descriptor start with the address and the size of an element.
    subroutine copy_descriptor(head, array, bytes) bind(c, name="memcpy")
      import
      type(qw_data), intent(inout) :: head
      type(*), intent(in) :: array(..)
      integer(c_size_t), value :: bytes
    end subroutine

    integer(c_size_t) function c_length(text) bind(c, name="strlen")
      import
      type(c_ptr), value :: text
    end function
  end interface

contains

  function text_at(address) result(text)
    type(c_ptr), intent(in) :: address
    character(:), allocatable :: text
    character(kind=c_char), pointer :: letters(:)
    call c_f_pointer(address, letters, [c_length(address)])
    allocate (character(size(letters)) :: text)
    text = transfer(letters, text)
  end function

  function decimal(number) result(text)
    integer(c_int64_t), intent(in) :: number
    character(:), allocatable :: text
    character(20) :: digits
    write (digits, "(i0)") number
    text = trim(digits)
  end function

  subroutine refuse(run, message)
    type(outcome), intent(inout) :: run
    character(*), intent(in) :: message
    if (run%status == qw_success) run = outcome(qw_invalid_argument, message)
  end subroutine

  !> Takes a failure of the C library, whose message has the axes' numbers turned into dimensions.
  subroutine fail(run, status, message, rank)
    type(outcome), intent(inout) :: run
    integer(c_int), intent(in) :: status
    type(c_ptr), intent(in) :: message
    integer, intent(in) :: rank
    character(:), allocatable :: rest
    integer :: at, digits, axis
    run = outcome(status, "")
    rest = text_at(message) // " "
    do
      at = index(rest, "axis ")
      if (at == 0) exit
      digits = verify(rest(at + 5:), "0123456789") - 1
      if (digits > 0) then
        read (rest(at + 5:at + 4 + digits), *) axis
        run%message = run%message // rest(:at - 1) // "dimension " // decimal(int(rank - axis, c_int64_t))
      else
        run%message = run%message // rest(:at + 4)
      end if
      rest = rest(at + 5 + max(digits, 0):)
    end do
    run%message = trim(run%message // rest)
  end subroutine

  !> As with allocate, a failure stops the program unless the caller takes the status.
  subroutine report(run, stat, errmsg)
    type(outcome), intent(in) :: run
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    character(:), allocatable :: message
    if (present(stat)) stat = run%status
    if (run%status == qw_success) return
    if (present(errmsg)) errmsg = run%message
    message = "Quarterwave: " // run%message
    if (.not. present(stat)) error stop message
  end subroutine

  integer(c_int) function given_or(given, default)
    integer, intent(in), optional :: given
    integer, intent(in) :: default
    given_or = default
    if (present(given)) given_or = given
  end function

  integer(c_int) function flag_of(given)
    logical, intent(in), optional :: given
    flag_of = 0
    if (present(given)) flag_of = merge(1, 0, given)
  end function

  real(c_double) function shift_or_zero(shift)
    real(c_double), intent(in), optional :: shift
    shift_or_zero = 0
    if (present(shift)) shift_or_zero = shift
  end function

  type(c_ptr) function stream_of(stream)
    integer(qw_stream_kind), intent(in), optional :: stream
    stream_of = c_null_ptr
    if (present(stream)) stream_of = transfer(stream, c_null_ptr)
  end function

  function reversed(list)
    integer, intent(in) :: list(:)
    integer(c_int64_t) :: reversed(size(list))
    reversed = list(size(list):1:-1)
  end function

  !> A list that is left unallocated reaches C as a null pointer.
  subroutine take_strides(run, strides, rank, list)
    type(outcome), intent(inout) :: run
    integer, intent(in), optional :: strides(:)
    integer, intent(in) :: rank
    integer(c_int64_t), allocatable, intent(out) :: list(:)
    if (.not. present(strides)) return
    if (size(strides) /= rank) call refuse(run, "there must be a stride for each dimension")
    list = reversed(strides)
  end subroutine

  subroutine check_dims(run, dims, rank)
    type(outcome), intent(inout) :: run
    integer, intent(in) :: dims(:), rank
    integer :: i
    do i = 1, size(dims)
      if (dims(i) < 1 .or. dims(i) > rank) call refuse(run, "dimension " // decimal(int(dims(i), c_int64_t)) // &
                                                       " is not from 1 to " // decimal(int(rank, c_int64_t)))
    end do
  end subroutine

  !> With no axes, every dimension has a DFT.
  subroutine take_axes(run, axes, rank, list, factors_allowed)
    type(outcome), intent(inout) :: run
    type(qw_axis), intent(in), optional :: axes(:)
    integer, intent(in) :: rank
    type(c_pruned_axis), allocatable, intent(out) :: list(:)
    logical, intent(in) :: factors_allowed
    integer :: i
    if (present(axes)) then
      list = [(c_pruned_axis(rank - axes(i)%dim, axes(i)%kind, axes(i)%length, axes(i)%modes), i = size(axes), 1, -1)]
      call check_dims(run, rank - list%index, rank)
      if (.not. factors_allowed .and. any([(allocated(axes(i)%factors), i = 1, size(axes))])) &
        call refuse(run, "only the axes of a filter can have factors")
    else
      list = [(c_pruned_axis(i, qw_dft, 0, 0), i = 0, rank - 1)]
    end if
  end subroutine

  subroutine take_filter_axes(run, axes, rank, list)
    type(outcome), intent(inout) :: run
    type(qw_axis), intent(in), optional :: axes(:)
    integer, intent(in) :: rank
    type(c_axis), allocatable, intent(out) :: list(:)
    type(c_pruned_axis), allocatable :: given(:)
    integer :: i
    call take_axes(run, axes, rank, given, factors_allowed=.true.)
    if (any(given%length /= 0 .or. given%modes /= 0)) call refuse(run, "the axes of a filter cannot have a length or modes")
    list = [(c_axis(given(i)%index, given(i)%kind), i = 1, size(given))]
  end subroutine

  function spectrum_shape_of(domain, shape, list) result(bins)
    integer, intent(in) :: domain, shape(:)
    type(c_axis), intent(in) :: list(:)
    integer :: bins(size(shape)), last
    bins = shape
    last = findloc(list%kind, qw_dft, 1, back=.true.)
    if (domain /= qw_real_to_complex .or. last == 0) return
    associate (halved => bins(size(shape) - list(last)%index))
      halved = halved / 2 + 1
    end associate
  end function

  !> It leaves the starts unallocated unless the axes have factors.
  subroutine take_factors(run, precision, domain, shape, axes, list, complex_multiplier, tables)
    type(outcome), intent(inout) :: run
    integer, intent(in) :: precision, domain, shape(:)
    type(qw_axis), intent(in), optional :: axes(:)
    type(c_axis), intent(in) :: list(:)
    logical, intent(in), optional :: complex_multiplier
    type(factor_tables), intent(out), target :: tables
    integer :: bins(size(shape)), parts, first, last, i
    tables%is_complex = flag_of(complex_multiplier) /= 0
    if (.not. present(axes) .or. run%status /= qw_success) return
    if (.not. any([(allocated(axes(i)%factors), i = 1, size(axes))])) return
    bins = spectrum_shape_of(domain, shape, list)
    do i = 1, size(axes)
      if (.not. allocated(axes(i)%factors)) then
        call refuse(run, "a separable filter needs factors on every axis")
      else if (size(axes(i)%factors) /= bins(axes(i)%dim) .or. size(axes(i)%factors) == 0) then
        call refuse(run, "dimension " // decimal(int(axes(i)%dim, c_int64_t)) // " needs a factor for each of its " // &
                    decimal(int(bins(axes(i)%dim), c_int64_t)) // " bins")
      else
        tables%is_complex = tables%is_complex .or. any(abs(aimag(axes(i)%factors)) > 0)
      end if
    end do
    if (run%status /= qw_success) return
    parts = merge(2, 1, tables%is_complex)
    allocate (tables%starts(size(axes)), tables%doubles(parts, sum(bins(size(shape) - list%index))))
    allocate (tables%floats(parts, size(tables%doubles, 2)))
    last = 0
    do i = 1, size(axes)
      first = last + 1
      last = last + size(axes(i)%factors)
      tables%doubles(1, first:last) = real(axes(i)%factors, c_double)
      if (tables%is_complex) tables%doubles(2, first:last) = aimag(axes(i)%factors)
      tables%starts(size(axes) + 1 - i) = merge(c_loc(tables%floats(1, first)), c_loc(tables%doubles(1, first)), &
                                                precision == qw_float)
    end do
    if (precision == qw_float) tables%floats(:, :) = real(tables%doubles, c_float)
  end subroutine

  !> The list points into the axes.
  subroutine take_solver_axes(run, axes, rank, list)
    type(outcome), intent(inout) :: run
    type(qw_poisson_axis), intent(in), target :: axes(:)
    integer, intent(in) :: rank
    type(c_solver_axis), allocatable, intent(out) :: list(:)
    integer :: i
    call check_dims(run, [(axes(i)%dim, i = 1, size(axes))], rank)
    allocate (list(size(axes)))
    do i = 1, size(axes)
      list(i) = c_solver_axis(axes(i)%spacing, rank - axes(i)%dim, axes(i)%low, &
                              merge(axes(i)%low, axes(i)%high, axes(i)%high == -1), axes(i)%grid, 0, &
                              c_null_ptr, c_null_ptr, c_null_ptr, c_null_ptr)
      call point_at(axes(i)%widths, list(i)%widths)
      call point_at(axes(i)%lower, list(i)%lower)
      call point_at(axes(i)%diagonal, list(i)%diagonal)
      call point_at(axes(i)%upper, list(i)%upper)
    end do
  contains
    subroutine point_at(values, address)
      real(c_double), allocatable, intent(in), target :: values(:)
      type(c_ptr), intent(inout) :: address
      if (.not. allocated(values)) return
      if (size(values) == 0 .or. (list(i)%count /= 0 .and. list(i)%count /= size(values))) then
        call refuse(run, "the widths, or each of the diagonals, must have an entry for every point")
      else
        list(i)%count = size(values)
        address = c_loc(values)
      end if
    end subroutine
  end subroutine

  type(array_layout) function layout_of(precision, is_complex, shape, strides, either_type) result(layout)
    integer, intent(in) :: precision, shape(:)
    logical, intent(in) :: is_complex
    integer, intent(in), optional :: strides(:)
    logical, intent(in), optional :: either_type
    layout%real_bytes = merge(4, 8, precision == qw_float)
    layout%parts = merge(2, 1, is_complex)
    layout%elements = product(int(shape, c_int64_t))
    layout%span = layout%elements
    layout%either_type = flag_of(either_type) /= 0
    if (.not. present(strides) .or. layout%elements == 0) return
    layout%span = 1 + sum(int(shape - 1, c_int64_t) * strides)
    layout%strided = .true.
    layout%backwards = any(shape > 1 .and. strides < 0)
  end function

  type(plan_layout) function solver_layout(precision, shape, axes, source_strides, solution_strides) result(layout)
    integer, intent(in) :: precision, shape(:)
    type(c_solver_axis), intent(in) :: axes(:)
    integer, intent(in), optional :: source_strides(:), solution_strides(:)
    layout%rank = size(shape)
    layout%input = layout_of(precision, .false., shape, source_strides)
    layout%output = layout_of(precision, .false., shape, solution_strides)
    allocate (layout%shape, source=shape)
    allocate (layout%solved, source=size(shape) - axes%index)
  end function

  type(qw_data) function data_of(array) result(data)
    type(*), intent(in), target :: array(..)
    type(qw_data), pointer :: address
    call copy_descriptor(data, array, c_sizeof(data%address) + c_sizeof(data%element_bytes))
    if (rank(array) > 0) then
      data%elements = size(array, kind=c_int64_t)
      if (.not. is_contiguous(array)) data%has_gaps = 1
    else if (data%element_bytes == c_sizeof(data)) then
      call c_f_pointer(data%address, address)
      data = address
    else
      data%elements = 1
    end if
  end function

  subroutine check_data(run, data, layout, name)
    type(outcome), intent(inout) :: run
    type(qw_data), intent(in) :: data
    type(array_layout), intent(in) :: layout
    character(*), intent(in) :: name
    integer(c_int64_t) :: bytes, needed
    if (data%element_bytes == 0 .or. layout%elements == 0) return
    bytes = layout%real_bytes * layout%parts
    needed = merge(layout%elements, layout%span, data%has_gaps /= 0)
    if (data%elements == 1 .and. needed > 1) then
      call refuse(run, "the " // name // " is one element: pass an array or a section, or qw_address of a pointer")
    else if (data%element_bytes /= bytes .and. .not. (layout%either_type .and. &
                                                      data%element_bytes * layout%parts == 2 * layout%real_bytes)) then
      call refuse(run, "the " // name // " has elements of " // decimal(int(data%element_bytes, c_int64_t)) // &
                  " bytes, but those of the plan have " // decimal(bytes))
    else if (data%has_gaps /= 0 .and. .not. layout%strided) then
      call refuse(run, "the " // name // " is not contiguous, and the plan has no strides for it")
    else if (data%has_gaps == 0 .and. layout%backwards) then
      call refuse(run, "the plan has a negative stride, so the " // name // " must be a section that runs backwards")
    else if (data%elements >= 0 .and. data%elements * data%element_bytes < needed * bytes) then
      call refuse(run, "the " // name // " holds " // decimal(data%elements * data%element_bytes / bytes) // &
                  " elements, but needs " // decimal(needed))
    end if
  end subroutine

  !> An array that is absent leaves the address as it is.
  subroutine take_array(run, array, layout, name, address)
    type(outcome), intent(inout) :: run
    type(*), intent(in), optional, target :: array(..)
    type(array_layout), intent(in) :: layout
    character(*), intent(in) :: name
    type(c_ptr), intent(inout) :: address
    type(qw_data) :: data
    if (.not. present(array)) return
    data = data_of(array)
    call check_data(run, data, layout, name)
    address = data%address
  end subroutine

  !> With no output, the call is in place.
  subroutine take_arrays(run, input, output, from, to, addresses)
    type(outcome), intent(inout) :: run
    type(*), intent(in), target :: input(..)
    type(*), intent(in), optional, target :: output(..)
    type(array_layout), intent(in) :: from, to
    type(c_ptr), intent(out) :: addresses(2)
    addresses = c_null_ptr
    call take_array(run, input, from, "input", addresses(1))
    if (present(output)) then
      call take_array(run, output, to, "output", addresses(2))
    else
      call take_array(run, input, to, "array", addresses(2))
    end if
  end subroutine

  subroutine take_walls(run, walls, layout, addresses)
    type(outcome), intent(inout) :: run
    type(qw_wall_values), intent(in), optional :: walls(:)
    type(plan_layout), intent(in) :: layout
    type(c_ptr), intent(out) :: addresses(6)
    integer(c_int64_t) :: count
    integer :: i, place
    addresses = c_null_ptr
    if (.not. present(walls) .or. .not. allocated(layout%solved)) return
    do i = 1, size(walls)
      place = 2 * findloc(layout%solved, walls(i)%dim, 1) - 1 + walls(i)%side
      if (walls(i)%side /= qw_low .and. walls(i)%side /= qw_high) then
        call refuse(run, "the side of a wall is qw_low or qw_high")
      else if (place < 1) then
        call refuse(run, "dimension " // decimal(int(walls(i)%dim, c_int64_t)) // " is not one of the solver's")
      else if (c_associated(addresses(place))) then
        call refuse(run, "the values of one wall are given twice")
      else
        count = layout%output%elements / max(layout%shape(walls(i)%dim), 1)
        call check_data(run, walls(i)%values, array_layout(layout%output%real_bytes, 1, count, count), "wall")
        addresses(place) = walls(i)%values%address
      end if
    end do
  end subroutine

end module
