! The Fortran interface: compile this file with your program, and link antideriv::c.
! docs/c-and-fortran.md is its manual.
!
! Each subroutine sets its optional `status`. Without one, a failure prints its message and stops the program.
module antideriv
  use, intrinsic :: iso_c_binding
  use, intrinsic :: iso_fortran_env, only: error_unit
  use, intrinsic :: ieee_arithmetic, only: ieee_quiet_nan, ieee_value
  implicit none
  private
  public :: antideriv_function, antideriv_message, antideriv_prove, antideriv_reduce

  integer, parameter, public :: antideriv_ok = 0, antideriv_divergent = 1, antideriv_domain = 2, &
                                antideriv_unsupported = 3, antideriv_syntax = 4, antideriv_limit = 5
  integer(c_int), parameter :: principal_flag = 1, complex_flag = 2, gradient_flag = 4, inverse_flag = 8

  ! A copy refers to the same handle, so free only one of them.
  type, public :: antideriv_antiderivative
    private
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure :: evaluate
    procedure :: invert
    procedure :: free => free_antiderivative
  end type

  type, public :: antideriv_integrand
    private
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure :: parse
    generic :: integrate => integrate_real, integrate_complex, integrate_family
    procedure :: gradient
    procedure :: inverse
    procedure :: sweep
    procedure :: prepare
    procedure :: free => free_integrand
    procedure, private :: integrate_real, integrate_complex, integrate_family
  end type

  interface antideriv_function
    module procedure real_function, complex_function
  end interface

  interface
    type(c_ptr) function c_message() bind(c, name="antideriv_message")
      import
    end function
    integer(c_size_t) function c_length(text) bind(c, name="strlen")
      import
      type(c_ptr), value :: text
    end function
    integer(c_int) function c_parse(text, parameters, variable, factors, handle) bind(c, name="antideriv_parse")
      import
      character(kind=c_char), intent(in) :: text(*), parameters(*), variable(*), factors(*)
      type(c_ptr), intent(out) :: handle
    end function
    subroutine c_free(handle) bind(c, name="antideriv_free")
      import
      type(c_ptr), value :: handle
    end subroutine
    integer(c_size_t) function c_input_count(handle, flags) bind(c, name="antideriv_input_count")
      import
      type(c_ptr), value :: handle
      integer(c_int), value :: flags
    end function
    integer(c_size_t) function c_output_count(handle, flags) bind(c, name="antideriv_output_count")
      import
      type(c_ptr), value :: handle
      integer(c_int), value :: flags
    end function
    integer(c_int) function c_sweep(handle, rows, inputs, flags, threads, values, estimates, statuses) &
        bind(c, name="antideriv_sweep")
      import
      type(c_ptr), value :: handle
      integer(c_size_t), value :: rows
      real(c_double), intent(in) :: inputs(*)
      integer(c_int), value :: flags, threads
      real(c_double), intent(out) :: values(*)
      real(c_double), intent(out), optional :: estimates(*)
      integer(c_int), intent(out), optional :: statuses(*)
    end function
    integer(c_int) function c_prepare(handle, parameters, from, to, prepared) bind(c, name="antideriv_prepare")
      import
      type(c_ptr), value :: handle
      real(c_double), intent(in) :: parameters(*)
      real(c_double), value :: from, to
      type(c_ptr), intent(out) :: prepared
    end function
    integer(c_int) function c_evaluate(handle, count, points, flags, values, statuses) bind(c, name="antideriv_evaluate")
      import
      type(c_ptr), value :: handle, statuses
      integer(c_size_t), value :: count
      real(c_double), intent(in) :: points(*)
      integer(c_int), value :: flags
      real(c_double), intent(out) :: values(*)
    end function
    subroutine c_free_antiderivative(handle) bind(c, name="antideriv_free_antiderivative")
      import
      type(c_ptr), value :: handle
    end subroutine
    integer(c_int) function c_function(name, count, rows, arguments, flags, values, estimates, statuses) &
        bind(c, name="antideriv_function")
      import
      character(kind=c_char), intent(in) :: name(*)
      integer(c_size_t), value :: count, rows
      real(c_double), intent(in) :: arguments(*)
      integer(c_int), value :: flags
      real(c_double), intent(out) :: values(*)
      type(c_ptr), value :: estimates, statuses
    end function
    integer(c_int) function c_prove(text, from, to, values, variable, digits, flags, answer) &
        bind(c, name="antideriv_prove")
      import
      character(kind=c_char), intent(in) :: text(*), from(*), to(*), values(*), variable(*)
      integer(c_int), value :: digits, flags
      type(c_ptr), intent(out) :: answer
    end function
    integer(c_int) function c_reduce(text, values, variable, format, answer) bind(c, name="antideriv_reduce")
      import
      character(kind=c_char), intent(in) :: text(*), values(*), variable(*), format(*)
      type(c_ptr), intent(out) :: answer
    end function
    type(c_ptr) function c_field(answer, name) bind(c, name="antideriv_field")
      import
      type(c_ptr), value :: answer
      character(kind=c_char), intent(in) :: name(*)
    end function
    subroutine c_free_answer(answer) bind(c, name="antideriv_free_answer")
      import
      type(c_ptr), value :: answer
    end subroutine
  end interface

  ! Set where this module has refused a call itself.
  logical :: has_misfit = .false.
  !$omp threadprivate(has_misfit)
  integer(c_int), parameter :: misfit = -1

contains

  ! `parameters` and `factors` are lists with commas. It frees what the integrand held before.
  subroutine parse(self, text, parameters, variable, factors, status)
    class(antideriv_integrand), intent(inout) :: self
    character(*), intent(in) :: text
    character(*), intent(in), optional :: parameters, variable, factors
    integer, intent(out), optional :: status
    call self%free()
    call report(c_parse(to_c(text), to_c(parameters), to_c(variable), to_c(factors), self%handle), status)
  end subroutine

  subroutine free_integrand(self)
    class(antideriv_integrand), intent(inout) :: self
    call c_free(self%handle)
    self%handle = c_null_ptr
  end subroutine

  subroutine integrate_real(self, from, to, value, parameters, principal_value, estimate, status)
    class(antideriv_integrand), intent(in) :: self
    real(c_double), intent(in) :: from, to
    real(c_double), intent(out) :: value
    real(c_double), intent(in), optional :: parameters(:)
    logical, intent(in), optional :: principal_value
    real(c_double), intent(out), optional :: estimate
    integer, intent(out), optional :: status
    real(c_double) :: values(1), estimates(1)
    call one_row(self, row_of(parameters, [from, to]), flag(principal_value, principal_flag), values, status, estimates)
    value = values(1)
    if (present(estimate)) estimate = estimates(1)
  end subroutine

  subroutine integrate_complex(self, from, to, value, parameters, principal_value, status)
    class(antideriv_integrand), intent(in) :: self
    real(c_double), intent(in) :: from, to
    complex(c_double), intent(out) :: value
    real(c_double), intent(in), optional :: parameters(:)
    logical, intent(in), optional :: principal_value
    integer, intent(out), optional :: status
    real(c_double) :: parts(2)
    call one_row(self, row_of(parameters, [from, to]), complex_flag + flag(principal_value, principal_flag), parts, status)
    value = cmplx(parts(1), parts(2), c_double)
  end subroutine

  ! A value for each of a family's factors.
  subroutine integrate_family(self, from, to, values, parameters, principal_value, status)
    class(antideriv_integrand), intent(in) :: self
    real(c_double), intent(in) :: from, to
    real(c_double), intent(out) :: values(:)
    real(c_double), intent(in), optional :: parameters(:)
    logical, intent(in), optional :: principal_value
    integer, intent(out), optional :: status
    call one_row(self, row_of(parameters, [from, to]), flag(principal_value, principal_flag), values, status)
  end subroutine

  ! The value, and then the derivatives in the parameters, from and to.
  subroutine gradient(self, from, to, values, parameters, status)
    class(antideriv_integrand), intent(in) :: self
    real(c_double), intent(in) :: from, to
    real(c_double), intent(out) :: values(:)
    real(c_double), intent(in), optional :: parameters(:)
    integer, intent(out), optional :: status
    call one_row(self, row_of(parameters, [from, to]), gradient_flag, values, status)
  end subroutine

  ! The x between the limits at which the integral reaches y.
  subroutine inverse(self, from, to, y, x, parameters, status)
    class(antideriv_integrand), intent(in) :: self
    real(c_double), intent(in) :: from, to, y
    real(c_double), intent(out) :: x
    real(c_double), intent(in), optional :: parameters(:)
    integer, intent(out), optional :: status
    real(c_double) :: points(1)
    call one_row(self, row_of(parameters, [from, to, y]), inverse_flag, points, status)
    x = points(1)
  end subroutine

  ! inputs(:, i) holds the parameters, from, to, and for an inverse y. The answers are values(:, i).
  subroutine sweep(self, inputs, values, gradient, inverse, principal_value, threads, estimates, statuses, status)
    class(antideriv_integrand), intent(in) :: self
    real(c_double), intent(in) :: inputs(:, :)
    real(c_double), intent(out) :: values(:, :)
    logical, intent(in), optional :: gradient, inverse, principal_value
    integer, intent(in), optional :: threads
    real(c_double), intent(out), optional :: estimates(:, :)
    integer(c_int), intent(out), optional :: statuses(:, :)
    integer, intent(out), optional :: status
    integer(c_int) :: flags, workers, code
    flags = flag(gradient, gradient_flag) + flag(inverse, inverse_flag) + flag(principal_value, principal_flag)
    workers = 1
    if (present(threads)) workers = int(threads, c_int)
    code = fit(self, flags, size(inputs, 1), size(values, 1))
    if (size(inputs, 2) /= size(values, 2)) code = misfit
    if (present(estimates)) code = merge(code, misfit, all(shape(estimates) == shape(values)))
    if (present(statuses)) code = merge(code, misfit, all(shape(statuses) == shape(values)))
    if (code == antideriv_ok) then
      code = c_sweep(self%handle, size(inputs, 2, c_size_t), inputs, flags, workers, values, estimates, statuses)
    else
      values = not_a_number()
      if (present(statuses)) statuses = antideriv_domain
    end if
    call report(code, status)
  end subroutine

  ! F(x), the integral from `from` to x, for points up to `to`. It frees what `prepared` held before.
  subroutine prepare(self, from, to, prepared, parameters, status)
    class(antideriv_integrand), intent(in) :: self
    real(c_double), intent(in) :: from, to
    type(antideriv_antiderivative), intent(inout) :: prepared
    real(c_double), intent(in), optional :: parameters(:)
    integer, intent(out), optional :: status
    integer(c_int) :: code
    call prepared%free()
    code = fit(self, 0_c_int, size(row_of(parameters, [from, to])), 1)
    if (code == antideriv_ok) code = c_prepare(self%handle, row_of(parameters, [from, to]), from, to, prepared%handle)
    call report(code, status)
  end subroutine

  subroutine evaluate(self, x, values, status)
    class(antideriv_antiderivative), intent(in) :: self
    real(c_double), intent(in) :: x(:)
    real(c_double), intent(out) :: values(:)
    integer, intent(out), optional :: status
    call at_points(self, x, 0_c_int, values, status)
  end subroutine

  subroutine invert(self, y, x, status)
    class(antideriv_antiderivative), intent(in) :: self
    real(c_double), intent(in) :: y(:)
    real(c_double), intent(out) :: x(:)
    integer, intent(out), optional :: status
    call at_points(self, y, inverse_flag, x, status)
  end subroutine

  subroutine free_antiderivative(self)
    class(antideriv_antiderivative), intent(inout) :: self
    call c_free_antiderivative(self%handle)
    self%handle = c_null_ptr
  end subroutine

  ! values(i) is the function at arguments(:, i).
  subroutine real_function(name, arguments, values, status)
    character(*), intent(in) :: name
    real(c_double), intent(in) :: arguments(:, :)
    real(c_double), intent(out) :: values(:)
    integer, intent(out), optional :: status
    integer(c_int) :: code
    code = misfit
    values = not_a_number()
    if (size(values) == size(arguments, 2)) code = c_function(to_c(name), size(arguments, 1, c_size_t), &
        size(values, 1, c_size_t), arguments, 0_c_int, values, c_null_ptr, c_null_ptr)
    call report(code, status)
  end subroutine

  subroutine complex_function(name, arguments, values, status)
    character(*), intent(in) :: name
    complex(c_double), intent(in) :: arguments(:, :)
    complex(c_double), intent(out) :: values(:)
    integer, intent(out), optional :: status
    real(c_double), allocatable :: parts(:, :)
    integer(c_int) :: code
    code = misfit
    allocate (parts(2, size(values)), source=not_a_number())
    if (size(values) == size(arguments, 2)) code = c_function(to_c(name), size(arguments, 1, c_size_t), &
        size(values, 1, c_size_t), transfer(arguments, [0.0_c_double]), complex_flag, parts, c_null_ptr, c_null_ptr)
    values = cmplx(parts(1, :), parts(2, :), c_double)
    call report(code, status)
  end subroutine

  ! The true value is within `radius` of the digits. Without `imag`, a complex one has " + (...)*I" at its end.
  subroutine antideriv_prove(text, from, to, digits, value, values, variable, principal_value, imag, radius, status)
    character(*), intent(in) :: text, from, to
    integer, intent(in) :: digits
    character(:), allocatable, intent(out) :: value
    character(*), intent(in), optional :: values, variable
    logical, intent(in), optional :: principal_value
    character(:), allocatable, intent(out), optional :: imag, radius
    integer, intent(out), optional :: status
    type(c_ptr) :: answer
    call report(c_prove(to_c(text), to_c(from), to_c(to), to_c(values), to_c(variable), int(digits, c_int), &
                        flag(principal_value, principal_flag), answer), status)
    value = field(answer, "value")
    if (present(imag)) then
      imag = field(answer, "imag")
    else if (field(answer, "imag") /= "0" .and. c_associated(answer)) then
      value = value//" + ("//field(answer, "imag")//")*I"
    end if
    if (present(radius)) radius = field(answer, "radius")
    call c_free_answer(answer)
  end subroutine

  ! An exact antiderivative, and where it holds.
  subroutine antideriv_reduce(text, formula, conditions, values, variable, format, status)
    character(*), intent(in) :: text
    character(:), allocatable, intent(out) :: formula, conditions
    character(*), intent(in), optional :: values, variable, format
    integer, intent(out), optional :: status
    type(c_ptr) :: answer
    call report(c_reduce(to_c(text), to_c(values), to_c(variable), to_c(format), answer), status)
    formula = field(answer, "formula")
    conditions = field(answer, "conditions")
    call c_free_answer(answer)
  end subroutine

  ! The cause and the place of this thread's last failure.
  function antideriv_message() result(text)
    character(:), allocatable :: text
    text = from_c(c_message())
    if (has_misfit) text = "an array has the wrong size for this call"
  end function

  subroutine report(code, status)
    integer(c_int), intent(in) :: code
    integer, intent(out), optional :: status
    if (code /= antideriv_ok) has_misfit = code == misfit
    if (present(status)) then
      status = merge(antideriv_domain, int(code), code == misfit)
    else if (code /= antideriv_ok) then
      write (error_unit, "(2a)") "antideriv: ", antideriv_message()
      error stop 1
    end if
  end subroutine

  integer(c_int) function fit(self, flags, inputs, outputs)
    class(antideriv_integrand), intent(in) :: self
    integer(c_int), intent(in) :: flags
    integer, intent(in) :: inputs, outputs
    integer(c_size_t) :: counts(2)
    counts = [c_input_count(self%handle, flags), c_output_count(self%handle, flags)]
    fit = merge(int(antideriv_ok, c_int), misfit, all(counts == [inputs, outputs]))
    if (counts(1) == 0) fit = antideriv_domain
  end function

  subroutine one_row(self, row, flags, values, status, estimates)
    class(antideriv_integrand), intent(in) :: self
    real(c_double), intent(in) :: row(:)
    integer(c_int), intent(in) :: flags
    real(c_double), intent(out) :: values(:)
    integer, intent(out), optional :: status
    real(c_double), intent(out), optional :: estimates(1)
    integer(c_int) :: code
    values = not_a_number()
    if (present(estimates)) estimates = not_a_number()
    code = fit(self, flags, size(row), size(values))
    if (code == antideriv_ok) code = c_sweep(self%handle, 1_c_size_t, row, flags, 1_c_int, values, estimates)
    call report(code, status)
  end subroutine

  subroutine at_points(self, points, flags, values, status)
    class(antideriv_antiderivative), intent(in) :: self
    real(c_double), intent(in) :: points(:)
    integer(c_int), intent(in) :: flags
    real(c_double), intent(out) :: values(:)
    integer, intent(out), optional :: status
    if (size(points) == size(values)) then
      call report(c_evaluate(self%handle, size(points, 1, c_size_t), points, flags, values, c_null_ptr), status)
    else
      values = not_a_number()
      call report(misfit, status)
    end if
  end subroutine

  function row_of(parameters, rest) result(row)
    real(c_double), intent(in), optional :: parameters(:)
    real(c_double), intent(in) :: rest(:)
    real(c_double), allocatable :: row(:)
    row = rest
    if (present(parameters)) row = [parameters, rest]
  end function

  integer(c_int) function flag(is_set, value)
    logical, intent(in), optional :: is_set
    integer(c_int), intent(in) :: value
    flag = 0
    if (present(is_set)) flag = merge(value, 0_c_int, is_set)
  end function

  real(c_double) function not_a_number()
    not_a_number = ieee_value(0.0_c_double, ieee_quiet_nan)
  end function

  function field(answer, name) result(text)
    type(c_ptr), intent(in) :: answer
    character(*), intent(in) :: name
    character(:), allocatable :: text
    text = from_c(c_field(answer, to_c(name)))
  end function

  function to_c(text) result(terminated)
    character(*), intent(in), optional :: text
    character(kind=c_char), allocatable :: terminated(:)
    terminated = [c_null_char]
    if (present(text)) terminated = transfer(trim(text)//c_null_char, terminated)
  end function

  function from_c(pointer) result(text)
    type(c_ptr), intent(in) :: pointer
    character(:), allocatable :: text
    character(kind=c_char), pointer :: letters(:)
    text = ""
    if (.not. c_associated(pointer)) return
    call c_f_pointer(pointer, letters, [c_length(pointer)])
    text = repeat(" ", size(letters))
    if (size(letters) > 0) text = transfer(letters, text)
  end function

end module
