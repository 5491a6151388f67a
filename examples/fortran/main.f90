! Finds when the drop lands, with an event function written in Fortran.
module ground
  use, intrinsic :: iso_c_binding
  implicit none
contains
  ! `user` points to the level of the ground.
  integer(c_int) function clearance(t, u, values, user) bind(c)
    real(c_double), value :: t
    real(c_double), intent(in) :: u(2)
    real(c_double), intent(out) :: values(1)
    type(c_ptr), value :: user
    real(c_double), pointer :: level
    call c_f_pointer(user, level)
    values(1) = u(1) - level
    clearance = 0
  end function
end module

program main
  use, intrinsic :: iso_c_binding
  use fall
  use ground
  implicit none
  type(fall_options) :: options
  type(c_ptr) :: solver
  real(c_double), target :: level = 0
  real(c_double) :: t = 0, u(FALL_DIMENSION) = [10, 0]
  integer :: status

  options = fall_default_options()
  options%rtol = 1d-9
  options%parameters%drag = 8
  options%event_count = 1
  options%events = c_funloc(clearance)
  options%user = c_loc(level)

  status = fall_create(solver, options)
  if (status == FALL_OK) status = fall_integrate(solver, t, 100d0, u)
  call fall_destroy(solver)
  if (status /= FALL_EVENT) error stop "no landing: " // fall_strerror(status)
  print "(a, 2f14.9)", "landing =", t, u(2)
end program
