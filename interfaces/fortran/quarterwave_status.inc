  ! What a module does with the status of a C function. Each library keeps its own message, so the module that
  ! includes this gives the name library_error to the function that returns it.

  subroutine note(run, status, rank)
    type(outcome), intent(inout) :: run
    integer(c_int), intent(in) :: status
    integer, intent(in) :: rank
    if (status /= qw_success) call fail(run, status, library_error(), rank)
  end subroutine

  !> For a function, which has no status to give.
  subroutine insist(status, rank)
    integer(c_int), intent(in) :: status
    integer, intent(in), optional :: rank
    type(outcome) :: run
    call note(run, status, given_or(rank, 0))
    call report(run)
  end subroutine
